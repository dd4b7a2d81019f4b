#include "direct/transcription/scheme.hpp"

namespace ocbench::transcription {
namespace {

struct SchemeEntry {
  const char* name;
  int order;
};

/// In the order of the enumeration.
constexpr SchemeEntry scheme_table[] = {
    {"hermite-simpson", 4}, {"trapezoid", 2}, {"euler", 1}, {"radau", 5}, {"radau-linear", 4}};

constexpr Scheme offered_schemes[] = {Scheme::hermite_simpson, Scheme::radau, Scheme::trapezoid,
                                      Scheme::euler};

} // namespace

OptionSpec scheme_option() {
  std::vector<std::string> names{"auto"};
  for (const Scheme scheme : offered_schemes) {
    names.push_back(name_of(scheme));
  }
  return choice_option("scheme", names,
                       "the rule that integrates the rates and the cost over an interval");
}

std::optional<Scheme> chosen_scheme(const Options& options) {
  for (const Scheme scheme : offered_schemes) {
    if (options.text("scheme") == name_of(scheme)) {
      return scheme;
    }
  }
  return {};
}

int order_of(Scheme scheme) { return scheme_table[static_cast<int>(scheme)].order; }

std::string name_of(Scheme scheme) { return scheme_table[static_cast<int>(scheme)].name; }

} // namespace ocbench::transcription
