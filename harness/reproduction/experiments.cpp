#include "reproduction/experiments.hpp"

#include <stdexcept>

#include <fmt/format.h>

#include "records/reference.hpp"

namespace ocbench {

const Outcome& Experiments::paper_run(const Claim& claim, const std::vector<std::string>& options,
                                      std::optional<int> steps) {
  SolveSettings settings = paper_settings(claim.solver, claim.problem).value_or(SolveSettings{});
  settings.options.insert(settings.options.end(), options.begin(), options.end());
  if (steps) {
    settings.steps = steps;
  }
  std::string key =
      fmt::format("{}\n{}\n{}", claim.solver, claim.problem, settings.steps.value_or(0));
  for (const std::string& option : options) {
    key += "\n" + option;
  }
  if (const auto done = runs_.find(key); done != runs_.end()) {
    return done->second;
  }
  if (const auto known = built_in_optima().find(claim.problem); known != built_in_optima().end()) {
    settings.optimum = known->second;
  }
  return runs_.emplace(key, solve(reference_problem(claim.problem), claim.solver, settings))
      .first->second;
}

double number_at(const Claim& claim, const std::string& key, std::optional<double> fallback) {
  if (const auto found = claim.at.find(key); found != claim.at.end()) {
    if (const auto* whole = std::get_if<std::int64_t>(&found->second)) {
      return static_cast<double>(*whole);
    }
    if (const auto* number = std::get_if<double>(&found->second)) {
      return *number;
    }
  } else if (fallback) {
    return *fallback;
  }
  throw std::invalid_argument(fmt::format("the claim's `at` needs the number '{}'", key));
}

std::string text_at(const Claim& claim, const std::string& key,
                    std::optional<std::string> fallback) {
  if (const auto found = claim.at.find(key); found != claim.at.end()) {
    return to_text(found->second);
  }
  if (fallback) {
    return std::move(*fallback);
  }
  throw std::invalid_argument(fmt::format("the claim's `at` needs '{}'", key));
}

} // namespace ocbench
