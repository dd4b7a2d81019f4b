#include "papers/restoration/published/norms.hpp"

#include <algorithm>
#include <cmath>

#include <ocbench/problem.hpp>

namespace ocbench::restoration {
namespace {

double square(double value) { return value * value; }

} // namespace

Norms::Norms(const Layout& layout)
    : change_weights(layout.free_size(), 1), state_units(layout.states, 1),
      terminal_units(layout.constraints, 1), layout_(layout) {
  for (int node = 0; node <= layout.steps; ++node) {
    std::fill_n(change_weights.data() + layout.control_at(node), layout.controls, quadrature(node));
  }
}

double Norms::quadrature(int node) const {
  return (node == 0 || node == layout_.steps ? 0.5 : 1.0) / layout_.steps;
}

double Norms::inner(const Vector& a, const Vector& b) const {
  double sum = 0;
  for (std::size_t i = 0; i < change_weights.size(); ++i) {
    sum += change_weights[i] * a[i] * b[i];
  }
  return sum;
}

double Norms::constraint_error(const Nominal& nominal) const {
  double error = 0;
  for (int i = 0; i < layout_.states; ++i) {
    double sum = 0;
    for (int node = 1; node <= layout_.steps; ++node) {
      sum += square(nominal.residuals[layout_.defect_at(node) + i]);
    }
    // A defect is the error in the rate times the length of a step.
    error += sum * layout_.steps / square(state_units[i]);
  }
  for (int row = 0; row < layout_.constraints; ++row) {
    error += square(nominal.residuals[layout_.terminal_at() + row] / terminal_units[row]);
  }
  return std::isfinite(error) && std::isfinite(nominal.cost) ? error : infinity;
}

} // namespace ocbench::restoration
