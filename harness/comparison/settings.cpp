#include "comparison/settings.hpp"

#include <set>

#include <fmt/format.h>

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

/// A merged file has a value for each of its parts.
std::string stated_values(const Results& results, const std::string& key) {
  std::vector<Environment> environments = results.merged_environments;
  environments.push_back(results.environment);
  std::set<std::string> values;
  for (const Environment& environment : environments) {
    if (const auto fact = environment.find(key); fact != environment.end()) {
      values.insert(to_text(fact->second));
    }
  }
  return join({values.begin(), values.end()}, " and ");
}

} // namespace

std::vector<std::string> environment_differences(const Results& baseline, const Results& current) {
  const std::pair<const char*, const char*> effects[] = {
      {"evaluator", "the interpreter makes every solver slower"},
      {"ipopt", "that moves the times and iterations of ipopt"},
      {"linear_solver", "that moves the times of ipopt"}};
  std::vector<std::string> sentences;
  for (const auto& [key, effect] : effects) {
    const std::string before = stated_values(baseline, key);
    const std::string after = stated_values(current, key);
    // An older file does not state its evaluator, which was most likely the native one.
    const bool unstated = before.empty() && after != "interpreter";
    if (before != after && !after.empty() && !unstated) {
      sentences.push_back(fmt::format("The {} is {} in the baseline and {} in the new results: {}.",
                                      key == std::string("ipopt") ? "version of Ipopt" : key,
                                      before.empty() ? "not stated" : before, after, effect));
    }
  }
  return sentences;
}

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
