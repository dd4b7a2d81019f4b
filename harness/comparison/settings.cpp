#include "comparison/settings.hpp"

#include <fmt/core.h>

#include "report/words.hpp"

namespace ocbench {
namespace {

/// In any order, with a later value of a key replacing an earlier one.
std::string options_words(const std::vector<std::string>& options) {
  std::map<std::string, std::string> by_key;
  for (const std::string& option : options) {
    by_key[option.substr(0, option.find('='))] = option;
  }
  std::string words;
  for (const auto& entry : by_key) {
    words += (words.empty() ? "" : " ") + entry.second;
  }
  return words.empty() ? "not given" : "'" + words + "'";
}

std::vector<std::pair<std::string, std::string>> conditions(const RunSettings& settings) {
  return {{"--tol", fmt::format("{}", settings.tolerance)},
          {"--steps", settings.steps ? std::to_string(*settings.steps) : "not given"},
          {"--time-limit", fmt::format("{}", settings.time_limit)},
          {"--repeat", settings.repeat > 0 ? std::to_string(settings.repeat) : "not given"},
          {"--no-reformulation", settings.reformulate ? "not given" : "given"},
          {"--published", settings.published ? "given" : "not given"},
          {"--set", options_words(settings.options)}};
}

} // namespace

std::optional<std::string> settings_difference(const RunSettings& first,
                                               const RunSettings& second) {
  const auto ours = conditions(first);
  const auto theirs = conditions(second);
  std::vector<std::string> differences;
  for (std::size_t i = 0; i < ours.size(); ++i) {
    if (ours[i] != theirs[i]) {
      differences.push_back(fmt::format("{} is {} in the first and {} in the second", ours[i].first,
                                        ours[i].second, theirs[i].second));
    }
  }
  return differences.empty() ? std::nullopt : std::optional(join(differences, "; "));
}

} // namespace ocbench
