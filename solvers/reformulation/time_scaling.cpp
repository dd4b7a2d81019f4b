#include "reformulation/time_scaling.hpp"

#include <algorithm>

#include "model/guess.hpp"
#include "model/standard_form.hpp"

namespace ocbench {

Problem on_unit_interval(const Problem& problem) {
  const Expression start = initial_time_of(problem);
  const Expression duration = problem.final_time - start;
  const Expression real_time = start + duration * Expression::time();
  Problem scaled = substituted(problem, [&](Symbol symbol) {
    return symbol.kind == SymbolKind::time ? std::optional(real_time) : std::nullopt;
  });
  for (State& state : scaled.states) {
    state.rate = duration * state.rate;
  }
  scaled.running_cost = duration * scaled.running_cost;
  scaled.initial_time = 0;
  scaled.final_time = 1;
  scaled.free_initial_time.reset();
  if (const auto index = final_time_parameter(problem)) {
    Variable& final_time = scaled.parameters[*index];
    final_time.guess = guessed_parameters(problem)[*index];
    final_time.lower = std::max(final_time.lower, start.constant().value_or(-infinity));
  }
  if (const auto symbol = as_symbol(start)) {
    Variable& initial_time = scaled.parameters[symbol->index];
    initial_time.guess = guessed_parameters(problem)[symbol->index];
    initial_time.upper =
        std::min(initial_time.upper, problem.final_time.constant().value_or(infinity));
  }
  return scaled;
}

void restore_time(const Problem& problem, Solution& solution) {
  if (solution.trajectory.empty()) {
    return;
  }
  const double start = initial_time_at(problem, solution.trajectory.parameters);
  const double end = final_time_at(problem, solution.trajectory.parameters);
  const double duration = end - start;
  const auto restore = [&](double& time) {
    time = time == 1 ? end : std::min(start + duration * time, std::max(end, start));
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
  if (final_time_parameter(problem) || problem.free_initial_time) {
    note_reformulation(solution, "time-scaling");
  }
  return solution;
}

} // namespace ocbench
