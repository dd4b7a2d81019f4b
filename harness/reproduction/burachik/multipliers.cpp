#include "reproduction/burachik/multipliers.hpp"

#include <algorithm>

#include <ocbench/model.hpp>

#include "numerics/mesh.hpp"

namespace ocbench::burachik {

Trajectory at_nodes(const Solution& solution, bool from_ipopt) {
  const Trajectory& found = solution.trajectory;
  const Vector times = uniform_mesh(found.times.front(), found.times.back(), solution.steps);
  if (!from_ipopt) {
    return resample(found, times);
  }
  Trajectory nodes = resample(found, Vector(times.begin(), times.end() - 1));
  nodes.costates = interpolate(found.times, found.costates, Vector(times.begin() + 1, times.end()));
  // A solution's costate is the mean of those on both sides of a bound's impulse at its node.
  const Table& bounds = solution.tables.at("multipliers");
  const auto floor = std::find(bounds.columns.begin(), bounds.columns.end(), "lower_x1");
  for (int k = 0; k < nodes.rows() && floor != bounds.columns.end(); ++k) {
    const double density = bounds.values[k + 1][floor - bounds.columns.begin()];
    nodes.costates[k][0] -= 0.5 * (times[k + 1] - times[k]) * density;
  }
  return nodes;
}

Matrix lower_multipliers(const Problem& problem, const Trajectory& nodes) {
  Model model(problem);
  const int n = model.states();
  Vector weights(model.stage_rows());
  weights[n] = 1;
  Vector gradient(model.stage_columns()); // Its first part is Q x + A' lambda.
  Matrix multipliers(nodes.rows() - 1, n);
  for (int k = 0; k < multipliers.rows(); ++k) {
    std::copy_n(nodes.costates[k], n, weights.begin());
    model.stage_gradient({nodes.times[k], nodes.states[k], nodes.controls[k]}, weights.data(),
                         gradient.data());
    for (int i = 0; i < n; ++i) {
      multipliers[k][i] = gradient[i] + (nodes.costates[k + 1][i] - nodes.costates[k][i]) /
                                            (nodes.times[k + 1] - nodes.times[k]);
    }
  }
  return multipliers;
}

} // namespace ocbench::burachik
