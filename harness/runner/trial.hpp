#pragma once

#include <functional>
#include <optional>

#include <ocbench/solve.hpp>

#include "optimality/check.hpp"

namespace ocbench {

/// One call of a solver, with what the harness measured around it.
struct Attempt {
  Solution solution;
  double seconds = 0;
  std::optional<double> prepare_seconds;
  std::optional<std::int64_t> evaluations;
  std::optional<std::int64_t> iterations;
  std::optional<double> claimed_seconds;
  bool from_file = false;
  double cpu_seconds = 0;
  std::optional<double> cpu_spread;
  double prepare_cpu_seconds = 0;
  /// What a search found, and its check of this answer if it made one.
  Vector optima_found;
  std::optional<OptimalityFindings> check;
};

/// How a command carries out a solve, beyond the settings that the library offers.
struct TrialPolicy {
  /// Without `repeat`, solve again while that takes little time, and keep the fastest.
  bool repeat_short_solves = false;
  int most_plot_rows = 500;
  int most_plot_iterations = 300;
  /// Called as each stage starts, for a watchdog.
  std::function<void()> begin_solve = [] {};
  std::function<void()> begin_judging = [] {};
};

/// A record that says what was asked, and nothing yet about an answer.
Record blank_record(const Problem& problem, const SolverInfo& solver, const Options& options,
                    const SolveSettings& settings);

/// Has the referee judge the outcome's trajectory, and check its optimality if the settings ask for
/// that. Enters the findings and the thinned answer.
void enter_answer(Outcome& outcome, const Problem& problem, const SolveSettings& settings,
                  const TrialPolicy& policy = {});

Attempt attempt_in_process(const Problem& problem, const Solver& solver, const Options& options,
                           const SolveSettings& settings, const Solution* warm_start = nullptr);

/// Makes as many attempts as timing needs, and completes `record` from the first.
Outcome run_trial(const Problem& problem, Record record, const SolveSettings& settings,
                  const TrialPolicy& policy, const std::function<Attempt()>& attempt);

/// Jumps do not count.
int interval_count(const Trajectory& trajectory);

} // namespace ocbench
