#include "papers/restoration/norms.hpp"

#include <algorithm>
#include <cmath>

namespace ocbench::restoration {
namespace {

double square(double value) { return value * value; }

/// The largest size of a variable that has `count` values, `stride` apart.
double size_of(const Variable& variable, const double* values, int count = 1, int stride = 0) {
  double size = variable.scale;
  for (int i = 0; i < count; ++i) {
    size = std::max(size, std::abs(values[i * stride]));
  }
  return size;
}

} // namespace

Norms::Norms(const Layout& layout)
    : layout_(layout), weights_(layout.free_size(), 1), state_sizes_(layout.states, 1),
      terminal_sizes_(layout.constraints, 1),
      terminal_jacobian_(1 + layout.constraints, layout.states + layout.parameters) {
  for (int node = 0; node <= layout.steps; ++node) {
    std::fill_n(weights_.data() + layout.control_at(node), layout.controls, quadrature(node));
  }
}

double Norms::quadrature(int node) const {
  return (node == 0 || node == layout_.steps ? 0.5 : 1.0) / layout_.steps;
}

void Norms::scale_changes(const Problem& problem, const Nominal& nominal) {
  const double* values = nominal.values.data();
  for (int j = 0; j < layout_.controls; ++j) {
    const double size =
        size_of(problem.controls[j], values + j, layout_.steps + 1, layout_.controls);
    for (int node = 0; node <= layout_.steps; ++node) {
      weights_[layout_.control_at(node) + j] = quadrature(node) / square(size);
    }
  }
  for (int j = 0; j < layout_.parameters; ++j) {
    const int at = layout_.parameters_at() + j;
    weights_[at] = 1 / square(size_of(problem.parameters[j], values + at));
  }
}

void Norms::hasten(int variable, double factor) {
  for (int at = 0; at < layout_.free_size(); ++at) {
    weights_[at] /= layout_.variable_of(at) == variable ? factor : 1;
  }
}

void Norms::scale_errors(const Problem& problem, Shooting& shooting, const Nominal& nominal) {
  const int states = layout_.states;
  const double* values = nominal.values.data();
  for (int i = 0; i < states; ++i) {
    state_sizes_[i] =
        size_of(problem.states[i], values + layout_.state_at(0) + i, layout_.steps + 1, states);
  }
  shooting.terminal_jacobian(nominal, terminal_jacobian_.data());
  for (int row = 0; row < layout_.constraints; ++row) {
    const double* by = terminal_jacobian_[1 + row];
    double size = 0;
    for (int i = 0; i < states; ++i) {
      const double* last = values + layout_.state_at(layout_.steps) + i;
      size = std::max(size, std::abs(by[i]) * size_of(problem.states[i], last));
    }
    for (int j = 0; j < layout_.parameters; ++j) {
      const double* parameter = values + layout_.parameters_at() + j;
      size = std::max(size, std::abs(by[states + j]) * size_of(problem.parameters[j], parameter));
    }
    terminal_sizes_[row] = size > 0 && std::isfinite(size) ? size : 1;
  }
}

double Norms::inner(const Vector& a, const Vector& b) const {
  double sum = 0;
  for (std::size_t i = 0; i < weights_.size(); ++i) {
    sum += weights_[i] * a[i] * b[i];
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
    error += sum * layout_.steps / square(state_sizes_[i]);
  }
  for (int row = 0; row < layout_.constraints; ++row) {
    error += square(nominal.residuals[layout_.terminal_at() + row] / terminal_sizes_[row]);
  }
  return std::isfinite(error) && std::isfinite(nominal.cost) ? error : infinity;
}

} // namespace ocbench::restoration
