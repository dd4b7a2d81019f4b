#include "papers/restoration/published/nominal.hpp"

#include "numerics/dense.hpp"

namespace ocbench::restoration {
namespace {

int length(const Vector& values) { return static_cast<int>(values.size()); }

} // namespace

void Variation::add(double factor, const Variation& other) {
  add_scaled(change.data(), factor, other.change.data(), length(change));
  add_scaled(multipliers.data(), factor, other.multipliers.data(), length(multipliers));
}

void Variation::scale(double factor) {
  for (Vector* values : {&change, &multipliers}) {
    for (double& value : *values) {
      value *= factor;
    }
  }
}

double augmented_cost(const Nominal& nominal, const Vector& multipliers, double cost_weight) {
  return cost_weight * nominal.cost +
         dot(multipliers.data(), nominal.residuals.data(), length(multipliers));
}

} // namespace ocbench::restoration
