#include "papers/burachik/optimality.hpp"

#include <cmath>

#include "numerics/reductions.hpp"

namespace ocbench::burachik {

// The projected path minimises, over the affine set, the cost plus a linear term with some `force`.
// So any path there costs at least as much as it, less force * move, plus q * move^2 / 2; and the
// worst move within the box is found node by node. A path outside the box can be cheaper than the
// optimum, by its force times its violation, which the same term gives with the other sign.
double duality_gap(const DiscreteProblem& problem, const std::vector<int>& split,
                   const Projection& projection) {
  double gap = 0;
  for (const int i : split) {
    const Variable& variable = problem.model.box[i];
    const double longest_move = 2 * problem.size_of(projection.path, i);
    for (int k = 0; k < problem.nodes; ++k) {
      const double y = projection.path[i][k];
      const double q = problem.span(k) * problem.curvature(i, k);
      const double force = (projection.weights[i][k] - q) * y - projection.pull[i][k] -
                           problem.span(k) * problem.slope(i, k);
      const double free_move =
          std::abs(force) < q * longest_move ? force / q : std::copysign(longest_move, force);
      const double move = clip(free_move, variable.lower - y, variable.upper - y);
      gap += std::abs((force - 0.5 * q * move) * move);
    }
  }
  return gap / std::max(problem.model.cost_scale, std::abs(problem.cost(projection.path)));
}

bool is_within_tolerance(const DiscreteProblem& problem, const std::vector<int>& split,
                         const Projection& projection, double bound_error, double tolerance) {
  return bound_error <= tolerance && problem.terminal_miss(projection.path) <= tolerance &&
         duality_gap(problem, split, projection) <= tolerance;
}

} // namespace ocbench::burachik
