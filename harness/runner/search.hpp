#pragma once

#include "runner/trial.hpp"

namespace ocbench {

/// What a search asks of one solve, beside its problem.
struct SearchCall {
  int number = 0; ///< of the start; 0 is the problem's own guess
  SolveSettings settings;
  std::optional<std::int64_t> most_iterations;
  const Solution* warm_start = nullptr;
};

/// A solver, as a search uses it.
struct SearchedSolver {
  SolverInfo info;
  /// It is called from several threads at once, but from only one for each number.
  std::function<Attempt(const Problem&, const SearchCall&)> attempt;
  int threads = 1;
};

/// The solver and the options must outlive the result, which uses all processors.
SearchedSolver searched_in_process(const Solver& solver, const Options& options);

/// Throws InputError if the settings ask for a search with a solver that takes no start.
void check_can_search(const SolverInfo& solver, const SolveSettings& settings);

/// Solves from the problem's guesses and from `settings.search` further starts, as
/// docs/optimality.md describes. It returns the best answer that the referee accepts, or else the
/// first, with the work of the whole search.
Attempt search(const Problem& problem, const SearchedSolver& solver, const SolveSettings& settings,
               const TrialPolicy& policy = {});

} // namespace ocbench
