#include "papers/burachik/optimality.hpp"

#include <cmath>

#include "numerics/dense.hpp"
#include "papers/burachik/reductions.hpp"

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
    const double reach = 2 * problem.size_of(projection.path, i);
    for (int k = 0; k < problem.nodes; ++k) {
      const double y = projection.path[i][k];
      const double q = problem.span(k) * problem.curvature(i, k);
      const double force = (projection.weights[i][k] - q) * y - projection.pull[i][k] -
                           problem.span(k) * problem.slope(i, k);
      const double free_move =
          std::abs(force) < q * reach ? force / q : std::copysign(reach, force);
      const double move = clip(free_move, variable.lower - y, variable.upper - y);
      gap += std::abs((force - 0.5 * q * move) * move);
    }
  }
  return gap / std::max(problem.model.cost_scale, std::abs(problem.cost(projection.path)));
}

bool InfeasibilityTest::proves(Projector& projector, const Projection& projection,
                               const std::vector<int>& split, const Path& nearest,
                               double tolerance) {
  const LinearQuadratic& model = problem_.model;
  const Path& path = projection.path;
  pull_ = projection.pull;
  for (std::size_t row = 0; row < split.size(); ++row) {
    const int i = split[row];
    for (int k = 0; k < problem_.nodes; ++k) {
      pull_[i][k] += projection.weights[i][k] * (path[i][k] - nearest[static_cast<int>(row)][k]);
    }
  }
  projector.project(pull_, moved_);

  // The part of the extra pull that did not move the path is exactly normal to the affine set.
  double margin = 0;
  double length = 0;
  for (int i = 0; i < model.variables(); ++i) {
    const double size = problem_.size_of(path, i);
    for (int k = 0; k < problem_.nodes; ++k) {
      const double y = path[i][k];
      double normal =
          pull_[i][k] - projection.pull[i][k] - projection.weights[i][k] * (moved_[i][k] - y);
      for (int j = 0; k == problem_.steps && i < model.states && j < model.states; ++j) {
        normal -= model.terminal_curvature[i][j] * (moved_[j][k] - path[j][k]);
      }
      margin -= normal * clip(std::copysign(1e6 * size, normal), model.box[i].lower - y,
                              model.box[i].upper - y);
      length += std::abs(normal) * size;
    }
  }
  projector.project(projection.pull, moved_); // restores the projector's multipliers
  return margin > 0.1 * tolerance * length;
}

} // namespace ocbench::burachik
