#include "core/option_parsing.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>

#include <fmt/format.h>

#include "platform/system.hpp"
#include "reformulation/compose.hpp"
#include "text/suggest.hpp"

namespace ocbench {
namespace {

constexpr double largest_count = 1e18;

std::string trimmed(const std::string& text) {
  const auto first = text.find_first_not_of(" \t");
  return first == std::string::npos ? ""
                                    : text.substr(first, text.find_last_not_of(" \t") - first + 1);
}

[[noreturn]] void refuse(const OptionSpec& spec, const std::string& text, const std::string& rule,
                         const std::string& remedy = {}) {
  throw InputError(
      fmt::format("option '{}' must be {}, not '{}'{}", spec.name, rule, text, remedy));
}

bool parse_flag(const OptionSpec& spec, const std::string& text) {
  if (text == "true" || text == "yes" || text == "on" || text == "1") {
    return true;
  }
  if (text != "false" && text != "no" && text != "off" && text != "0") {
    refuse(spec, text, "true or false");
  }
  return false;
}

double parse_number(const OptionSpec& spec, const std::string& text, bool whole) {
  double value = 0;
  const char* end = text.data() + text.size();
  const auto parsed =
      platform::parse_number(text.data() + (text.starts_with('+') ? 1 : 0), end, value);
  if (parsed.ec != std::errc() || parsed.ptr != end || std::isnan(value) ||
      (whole && (value != std::floor(value) || std::abs(value) > largest_count))) {
    refuse(spec, text, whole ? "a whole number" : "a number");
  }
  if (value < spec.least) {
    refuse(spec, text, fmt::format("at least {:g}", spec.least));
  }
  if (value > spec.most) {
    refuse(spec, text, fmt::format("at most {:g}", spec.most));
  }
  return value;
}

Value parse_value(const OptionSpec& spec, const std::string& text) {
  if (std::holds_alternative<bool>(spec.default_value)) {
    return parse_flag(spec, text);
  }
  if (std::holds_alternative<std::int64_t>(spec.default_value)) {
    return static_cast<std::int64_t>(parse_number(spec, text, true));
  }
  if (std::holds_alternative<double>(spec.default_value)) {
    return parse_number(spec, text, false);
  }
  if (!spec.choices.empty() &&
      std::find(spec.choices.begin(), spec.choices.end(), text) == spec.choices.end()) {
    std::string list;
    for (const std::string& choice : spec.choices) {
      list += (list.empty() ? "one of " : ", ") + choice;
    }
    refuse(spec, text, list, suggestion(text, spec.choices));
  }
  return text;
}

} // namespace

OptionSpec evaluations_option(const SolverInfo& info) {
  return integer_option("max_evaluations", info.max_evaluations,
                        "model evaluations after which no further iteration starts", 0,
                        largest_count);
}

std::vector<OptionSpec> all_options(const Solver& solver) {
  const SolverInfo& info = solver.info();
  std::vector<OptionSpec> specs = info.options;
  std::vector<OptionSpec> shared = reformulation_options(info);
  shared.insert(shared.begin(), {integer_option("max_iterations", info.max_iterations,
                                                "most iterations, over all meshes and subproblems",
                                                0, largest_count),
                                 evaluations_option(info)});
  for (OptionSpec& spec : shared) {
    // A solver may restate a shared option, to give it another default.
    if (std::none_of(specs.begin(), specs.end(),
                     [&](const OptionSpec& own) { return own.name == spec.name; })) {
      specs.push_back(std::move(spec));
    }
  }
  return specs;
}

Options resolve_options(const Solver& solver, const std::vector<std::string>& assignments,
                        bool published) {
  const auto specs = all_options(solver);
  Options options{.published = published};
  std::vector<std::string> names;
  for (const OptionSpec& spec : specs) {
    options.values[spec.name] =
        published ? spec.published_value.value_or(spec.default_value) : spec.default_value;
    names.push_back(spec.name);
  }
  for (const std::string& assignment : assignments) {
    const auto equals = assignment.find('=');
    if (equals == std::string::npos) {
      throw InputError(fmt::format("'{}' sets no value; write KEY=VALUE", assignment));
    }
    const std::string name = trimmed(assignment.substr(0, equals));
    const std::string text = trimmed(assignment.substr(equals + 1));
    if (const auto found = std::find(names.begin(), names.end(), name); found != names.end()) {
      options.values[name] = parse_value(specs[found - names.begin()], text);
    } else if (auto value = solver.foreign_option(name, text)) {
      options.values[name] = std::move(*value);
    } else {
      throw InputError(fmt::format("{} has no option '{}'{}", solver.info().name, name,
                                   suggestion(name, names)));
    }
  }
  return options;
}

} // namespace ocbench
