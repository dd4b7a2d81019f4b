#include "reformulation/time_scaling.hpp"

#include <algorithm>

#include "model/guess.hpp"
#include "model/standard_form.hpp"

namespace ocbench {

Problem on_unit_interval(const Problem& problem) {
  const Expression duration = problem.final_time - problem.initial_time;
  const Expression real_time = problem.initial_time + duration * Expression::time();
  Problem scaled = substituted(problem, [&](Symbol symbol) {
    return symbol.kind == SymbolKind::time ? std::optional(real_time) : std::nullopt;
  });
  for (State& state : scaled.states) {
    state.rate = duration * state.rate;
  }
  scaled.running_cost = duration * scaled.running_cost;
  scaled.initial_time = 0;
  scaled.final_time = 1;
  if (const auto index = final_time_parameter(problem)) {
    Variable& final_time = scaled.parameters[*index];
    final_time.guess = guessed_parameters(problem)[*index];
    final_time.lower = std::max(final_time.lower, problem.initial_time);
  }
  return scaled;
}

void restore_time(const Problem& problem, Solution& solution) {
  if (solution.trajectory.empty()) {
    return;
  }
  const double end = final_time_at(problem, solution.trajectory.parameters);
  const double duration = end - problem.initial_time;
  const auto restore = [&](double& time) {
    time = time == 1 ? end
                     : std::min(problem.initial_time + duration * time,
                                std::max(end, problem.initial_time));
  };
  std::for_each(solution.trajectory.times.begin(), solution.trajectory.times.end(), restore);
  for (auto& [name, table] : solution.tables) {
    if (table.columns.empty() || table.columns[0] != "t") {
      continue;
    }
    for (int row = 0; row < table.values.rows(); ++row) {
      restore(table.values[row][0]);
      // Multipliers over time are densities.
      for (int i = 1; i < table.values.columns() && name == "multipliers"; ++i) {
        table.values[row][i] /= duration;
      }
    }
  }
  for (auto& [name, value] : solution.details) {
    if (auto* time = std::get_if<double>(&value); time != nullptr && name.ends_with("_time")) {
      restore(*time);
    }
  }
  if (!(duration > 0) && solution.converged()) {
    solution.end(Status::stalled, "the final time is not after the initial time");
  }
}

Solution solve_on_unit_interval(const Problem& problem, const Request& request,
                                const Solve& inner) {
  Solution solution = inner(on_unit_interval(problem), request);
  restore_time(problem, solution);
  // With a fixed horizon this is only a change of units.
  if (final_time_parameter(problem)) {
    note_reformulation(solution, "time-scaling");
  }
  return solution;
}

} // namespace ocbench
