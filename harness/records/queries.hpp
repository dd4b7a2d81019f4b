#pragma once

#include <algorithm>
#include <optional>
#include <string_view>

#include <ocbench/record.hpp>

namespace ocbench {

inline bool has_trait(const Record& run, std::string_view trait) {
  return std::find(run.traits.begin(), run.traits.end(), trait) != run.traits.end();
}

inline bool is_feasible(const Record& run) {
  return run.judgement.verdict != Verdict::infeasible && run.judgement.verdict != Verdict::none;
}

/// Whether every record that has a time has its processor time too. A run that was killed at its
/// time limit has none, and its time never counts.
inline bool has_cpu_times(const std::vector<Record>& runs) {
  return std::any_of(runs.begin(), runs.end(),
                     [](const Record& run) { return run.cpu_seconds.has_value(); }) &&
         std::all_of(runs.begin(), runs.end(), [](const Record& run) {
           return run.cpu_seconds || !run.seconds ||
                  (run.status == Status::time_limit && run.judgement.verdict == Verdict::none);
         });
}

/// Whether the solver is another program, whose times include starting it.
inline bool is_external(const Record& run) { return run.family == "external"; }

/// The cost of a feasible answer, with the sign that makes less better.
inline std::optional<double> feasible_cost(const Record& run) {
  if (!is_feasible(run) || !run.judgement.cost) {
    return {};
  }
  return has_trait(run, "maximised") ? -*run.judgement.cost : *run.judgement.cost;
}

/// Whether one feasible cost is clearly above another. Each may have bought a few tolerances of
/// cost with the slack that its constraints are allowed.
inline bool costs_more(double cost, double other, double tolerance) {
  return cost - other > 10 * tolerance * std::max({1.0, other, -other});
}

} // namespace ocbench
