#include "reproduction/edge_powers/operator_counts.hpp"

#include <cmath>

#include "numerics/mesh.hpp"

namespace ocbench::edge_powers {

std::vector<OperatorCount> count_operator(Representation representation, int controls, int nodes,
                                          int iterations) {
  Problem problem;
  problem.controls.resize(controls);
  const ControlSpace space(problem, uniform_mesh(0, 1, nodes - 1));
  const auto inverse_hessian =
      make_inverse_hessian(space, Update::broyden, representation, iterations);
  Vector step(space.size());
  Vector change(space.size());
  Vector direction(space.size());
  std::vector<OperatorCount> counts;
  for (int iteration = 1; iteration <= iterations; ++iteration) {
    for (int i = 0; i < space.size(); ++i) {
      step[i] = std::cos(iteration * i);
      change[i] = 2 * step[i];
    }
    inverse_hessian->update(step, inverse_hessian->prepare_update(step, change));
    inverse_hessian->apply(change, direction);
    counts.push_back({inverse_hessian->inner_products(), inverse_hessian->storage()});
  }
  return counts;
}

} // namespace ocbench::edge_powers
