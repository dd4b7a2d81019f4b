#include <ocbench/solve.hpp>

#include "core/option_parsing.hpp"
#include "registry.hpp"
#include "runner/search.hpp"
#include "runner/settings.hpp"
#include "runner/trial.hpp"

namespace ocbench {

Outcome solve(const Problem& problem, const Solver& solver, const SolveSettings& settings) {
  check_problem(problem);
  check_settings(settings);
  const Options options = resolve_options(solver, settings.options, settings.published);
  return run_trial(
      problem, blank_record(problem, solver.info(), options, settings), settings, {}, [&] {
        return settings.search > 0 ? search(problem, searched_in_process(solver, options), settings)
                                   : attempt_in_process(problem, solver, options, settings);
      });
}

Outcome solve(const Problem& problem, const std::string& solver, const SolveSettings& settings) {
  return solve(problem, find_solver(solver), settings);
}

} // namespace ocbench
