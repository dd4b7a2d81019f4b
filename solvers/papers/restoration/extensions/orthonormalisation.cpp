#include "papers/restoration/extensions/orthonormalisation.hpp"

#include <cmath>

namespace ocbench::restoration {
namespace {

/// A particular solution that keeps a smaller share of its length counts as a combination of the
/// others. A larger share would drop constraints of unstable problems; a smaller one keeps noise.
constexpr double least_independence = 1e-13;
/// If a pass leaves a smaller share of the squared length, round-off calls for a second pass.
constexpr double heavy_cancellation = 1e-8;

/// Modified Gram-Schmidt against the first constraints' solutions. Returns the length that is left.
double orthogonalise(const Basis& basis, const Norms& norms, Variation& solution, int against) {
  const Layout& layout = norms.layout();
  double after = norms.squared(solution.change);
  for (int pass = 0; pass < 2 && against > 0; ++pass) {
    for (int i = 0; i < against; ++i) {
      const Variation& other = basis.of_constraints[i];
      const double overlap = norms.inner(solution.change, other.change);
      add_scaled(solution.change.data(), -overlap, other.change.data(), layout.free_size());
      add_scaled(solution.multipliers.data(), -overlap, other.multipliers.data(),
                 layout.residual_size());
    }
    const double before = after;
    after = norms.squared(solution.change);
    if (after > heavy_cancellation * before) {
      break;
    }
  }
  return std::sqrt(after);
}

} // namespace

void orthonormalise(Basis& basis, const Norms& norms) {
  const int constraints = norms.layout().constraints;
  for (int i = 0; i < constraints; ++i) {
    Variation& solution = basis.of_constraints[i];
    const double whole = std::sqrt(norms.squared(solution.change));
    const double left = orthogonalise(basis, norms, solution, i);
    const bool dependent = left <= least_independence * whole;
    basis.row_scales[i] = dependent ? 0 : 1 / whole;
    solution.scale(dependent ? 0 : 1 / left);
  }
  orthogonalise(basis, norms, basis.of_cost, constraints);
}

void project(const Basis& basis, const Norms& norms, Vector& change) {
  for (const Variation& solution : basis.of_constraints) {
    add_scaled(change.data(), -norms.inner(change, solution.change), solution.change.data(),
               norms.layout().free_size());
  }
}

} // namespace ocbench::restoration
