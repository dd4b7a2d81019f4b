#include "runner/optimality_check.hpp"

#include <algorithm>

#include "core/option_parsing.hpp"
#include "expression/meter.hpp"
#include "pipeline.hpp"
#include "registry.hpp"

namespace ocbench {
namespace {

// The solver's work is limited by count, so that the findings do not depend on the machine's load.
// These allow a few seconds for a small problem, and some dozens of iterations on any mesh.
constexpr std::int64_t proposer_evaluations = 3'000'000;
constexpr std::int64_t evaluations_per_row = 50;

} // namespace

optimality::Proposal to_proposal(Solution solution) {
  return {std::move(solution.trajectory), std::move(solution.terminal_multipliers),
          std::move(solution.tables["multipliers"])};
}

optimality::Proposer default_proposer(const Problem& problem) {
  return [&problem, left = proposer_evaluations](const Trajectory& start,
                                                 double tolerance) mutable {
    // Half of what is left, so that one start that leads nowhere does not use up the others' work.
    const std::int64_t allowed = left / 2 + evaluations_per_row * start.rows();
    const Solver& solver = find_solver("riccati");
    const Options options = resolve_options(solver, {"max_iterations=400", "max_steps=30000",
                                                     "max_evaluations=" + std::to_string(allowed)});
    const Solution warm{.trajectory = start};
    const std::int64_t before = thread_meter().evaluations;
    Solution solution =
        run_solver(solver, problem, options, {.tolerance = tolerance, .warm_start = &warm});
    left -= std::min(left, thread_meter().evaluations - before);
    return to_proposal(std::move(solution));
  };
}

OptimalityFindings check_optimality(const Problem& problem, const Solution& solution,
                                    const referee::Examination& examination, double tolerance) {
  return optimality::check_optimality(problem, to_proposal(solution), examination, tolerance,
                                      default_proposer(problem));
}

} // namespace ocbench
