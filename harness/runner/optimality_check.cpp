#include "runner/optimality_check.hpp"

#include "core/option_parsing.hpp"
#include "pipeline.hpp"
#include "registry.hpp"

namespace ocbench {

optimality::Proposal to_proposal(Solution solution) {
  return {std::move(solution.trajectory), std::move(solution.terminal_multipliers),
          std::move(solution.tables["multipliers"])};
}

optimality::Proposer default_proposer(const Problem& problem) {
  return [&problem](const Trajectory& start, double tolerance) {
    const Solver& solver = find_solver("riccati");
    // The work is limited by count, so that the findings do not depend on the machine's load.
    const Options options = resolve_options(solver, {"max_iterations=400", "max_steps=30000"});
    const Solution warm{.trajectory = start};
    return to_proposal(
        run_solver(solver, problem, options, {.tolerance = tolerance, .warm_start = &warm}));
  };
}

optimality::Check check_optimality(const Problem& problem, const Solution& solution,
                                   const referee::Examination& examination, double tolerance) {
  return optimality::check_optimality(problem, to_proposal(solution), examination, tolerance,
                                      default_proposer(problem));
}

} // namespace ocbench
