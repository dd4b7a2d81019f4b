#include "papers/burachik/extensions/infeasibility.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include "numerics/reductions.hpp"

namespace ocbench::burachik {
namespace {

/// "the lower bound of x by 0.1 at t = 2".
std::string describe_worst_bound(const DiscreteProblem& problem, const Path& path) {
  std::string words = "none by much";
  double worst = 0;
  for (int i = 0; i < problem.model.variables(); ++i) {
    const Variable& variable = problem.model.box[i];
    const auto [least, most] = std::minmax_element(path[i], path[i] + problem.nodes);
    const bool below = variable.lower - *least > *most - variable.upper;
    const double excess = below ? variable.lower - *least : *most - variable.upper;
    if (excess / problem.size_of(path, i) > worst) {
      worst = excess / problem.size_of(path, i);
      words = fmt::format("the {} bound of {} by {:.2g} at t = {:.4g}", below ? "lower" : "upper",
                          variable.name, excess, problem.times[(below ? least : most) - path[i]]);
    }
  }
  return words;
}

} // namespace

bool InfeasibilityTest::ends_are_unreachable(Solution& solution) {
  const double miss = problem_.terminal_miss(projection_.path);
  return miss > std::max(tolerance_, 1e-8) &&
         end(solution, fmt::format("even without bounds, no control on {} steps meets the terminal "
                                   "constraints to working precision (they are missed by {:.1e})",
                                   problem_.steps, miss));
}

bool InfeasibilityTest::bounds_cannot_be_met(const Path& box_point, Solution& solution) {
  return separates(box_point) &&
         end(solution,
             fmt::format("the bounds cannot be met: on {} steps, every path that obeys the "
                         "dynamics and the end conditions breaks one; the last breaks {}",
                         problem_.steps, describe_worst_bound(problem_, projection_.path)));
}

bool InfeasibilityTest::end(Solution& solution, std::string reason) {
  progress_.note_extension("infeasibility-test");
  solution.end(Status::infeasible, std::move(reason));
  return true;
}

bool InfeasibilityTest::separates(const Path& box_point) {
  const LinearQuadratic& model = problem_.model;
  const Path& path = projection_.path;
  pull_ = projection_.pull;
  for (std::size_t row = 0; row < split_.size(); ++row) {
    const int i = split_[row];
    for (int k = 0; k < problem_.nodes; ++k) {
      pull_[i][k] += projection_.weights[i][k] * (path[i][k] - box_point[static_cast<int>(row)][k]);
    }
  }
  projector_.project(pull_, moved_);

  // The part of the extra pull that did not move the path is exactly normal to the affine set.
  double margin = 0;
  double length = 0;
  for (int i = 0; i < model.variables(); ++i) {
    const double size = problem_.size_of(path, i);
    for (int k = 0; k < problem_.nodes; ++k) {
      const double y = path[i][k];
      double normal =
          pull_[i][k] - projection_.pull[i][k] - projection_.weights[i][k] * (moved_[i][k] - y);
      for (int j = 0; k == problem_.steps && i < model.states && j < model.states; ++j) {
        normal -= model.terminal_curvature[i][j] * (moved_[j][k] - path[j][k]);
      }
      margin -= normal * clip(std::copysign(1e6 * size, normal), model.box[i].lower - y,
                              model.box[i].upper - y);
      length += std::abs(normal) * size;
    }
  }
  projector_.project(projection_.pull, moved_); // restores the projector's multipliers
  return margin > 0.1 * tolerance_ * length;
}

} // namespace ocbench::burachik
