#include "papers/burachik/extensions/finish.hpp"

#include <cmath>
#include <utility>

#include <fmt/format.h>

#include "papers/burachik/optimality.hpp"

namespace ocbench::burachik {
namespace {

/// Convergence is slow if so many iterations fail to cut the residual to a third. A shorter window
/// hands over sooner, to solves that cost several iterations each.
constexpr int window = 16;
constexpr int most_solves = 400;

} // namespace

bool SlowConvergenceTest::is_slow(int iterations, double residual) {
  if (slow_before_) {
    return iterations >= window / 2;
  }
  if (iterations % window != 0) {
    return false;
  }
  const double earlier = std::exchange(residual_, residual);
  return iterations >= 3 * window && !(residual < earlier / 3);
}

void finish_on_active_sets(const DiscreteProblem& problem, ActiveSetFinish& finish,
                           const Projection& projection, InfeasibilityTest& infeasibility,
                           double tolerance, Progress& progress, Solution& solution) {
  for (int count = 1; !progress.stops(solution); ++count) {
    progress.note_extension("active-set-finish");
    if (count > 1) {
      finish.advance();
    }
    if (!finish.solve_on_active_set()) {
      return end_non_finite(solution);
    }
    const double cost = problem.cost(projection.path);
    const double violation =
        std::max(problem.bound_violation(projection.path), problem.terminal_miss(projection.path));
    progress.record(cost, violation);
    if (!std::isfinite(cost)) {
      return end_non_finite(solution);
    }
    if (is_within_tolerance(problem, finish.split(), projection, violation, tolerance)) {
      return solution.end(Status::converged);
    }
    if (finish.settled() && infeasibility.bounds_cannot_be_met(finish.box_point(), solution)) {
      return;
    }
    if (count == most_solves) {
      const std::string fault =
          violation > tolerance
              ? fmt::format("the constraints are still missed by {:.1e}", violation)
              : fmt::format("the duality gap is still {:.1e}; the cost may have no minimum",
                            duality_gap(problem, finish.split(), projection));
      return solution.end(Status::stalled,
                          fmt::format("after {} solves on active sets, {}", most_solves, fault));
    }
  }
}

} // namespace ocbench::burachik
