#include "reformulation/fixed_penalty.hpp"

#include <fmt/format.h>

#include "model/standard_form.hpp"
#include "numerics/replay_check.hpp"

namespace ocbench {

Problem with_terminal_penalty(const Problem& problem, double weight) {
  Features kept = Features::all();
  kept.terminal_equalities = false;
  kept.terminal_inequalities = false;
  Problem result = relaxed(problem, kept);
  for (const Constraint& constraint : terminal_constraints(problem)) {
    const Expression miss = constraint.equality ? constraint.residual : max(constraint.residual, 0);
    result.terminal_cost = result.terminal_cost + weight * (miss * miss);
  }
  return result;
}

Solution solve_with_penalty(const Problem& problem, const Request& request, double weight,
                            const Solve& inner) {
  Solution solution = inner(with_terminal_penalty(problem, weight), request);
  note_reformulation(solution, "fixed-penalty");
  if (solution.converged() && !request.steps) {
    const double error =
        ReplayCheck(problem)(solution.trajectory, request.tolerance).constraint_error();
    if (error > 0.9 * request.tolerance) {
      solution.end(Status::stalled,
                   fmt::format("the minimum of the penalised cost misses the terminal constraints "
                               "by {:.1e}; raise penalty_weight, or set terminal=multipliers",
                               error));
    }
  }
  return solution;
}

} // namespace ocbench
