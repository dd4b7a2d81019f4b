#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include <ocbench/problem.hpp>

namespace ocbench {

/// The value of an option, or a detail that a solver reports.
using Value = std::variant<bool, std::int64_t, double, std::string>;
using Values = std::map<std::string, Value, std::less<>>;

std::string to_text(const Value& value);

/// The one statement of an option, from which come its checks, its help and its row in the docs.
struct OptionSpec {
  std::string name;
  Value default_value; ///< also gives the type
  std::string meaning;
  double least = -infinity;
  double most = infinity;
  std::vector<std::string> choices; ///< for a text; any text if empty
  /// The default under `--published`, for an option that switches or tunes an extension.
  std::optional<Value> published_value;
};

OptionSpec flag_option(std::string name, bool default_value, std::string meaning);
OptionSpec integer_option(std::string name, std::int64_t default_value, std::string meaning,
                          double least = 0, double most = 2e9);
OptionSpec number_option(std::string name, double default_value, std::string meaning,
                         double least = 0, double most = infinity);
/// The first choice is the default.
OptionSpec choice_option(std::string name, std::vector<std::string> choices, std::string meaning);
/// The same option, with another default under `--published`.
OptionSpec when_published(Value value, OptionSpec spec);

/// Every option of a solver, checked, as it takes effect. Asking for one that the solver did not
/// state, or by the wrong type, throws std::logic_error.
struct Options {
  Values values;
  /// The method is to run as its paper states it, with no extension that an option does not ask
  /// for.
  bool published = false;

  bool flag(std::string_view name) const;
  std::int64_t integer(std::string_view name) const;
  double number(std::string_view name) const;
  const std::string& text(std::string_view name) const;
};

} // namespace ocbench
