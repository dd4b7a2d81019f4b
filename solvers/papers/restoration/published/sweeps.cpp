#include "papers/restoration/published/sweeps.hpp"

#include <algorithm>

#include "numerics/dense.hpp"

namespace ocbench::restoration {

Sweeps::Sweeps(Shooting& shooting)
    : shooting_(shooting), layout_(shooting.layout()),
      terminal_jacobian_(1 + layout_.constraints, layout_.states + layout_.parameters) {}

double Sweeps::terminal_response(int terminal_row, const Vector& change) const {
  const double* by = terminal_jacobian_[terminal_row];
  return dot(by, change.data() + layout_.state_at(layout_.steps), layout_.states) +
         dot(by + layout_.states, change.data() + layout_.parameters_at(), layout_.parameters);
}

void Sweeps::start_backward(int terminal_row, Variation& solution) const {
  const double* by = terminal_jacobian_[terminal_row];
  std::fill_n(solution.change.data(), layout_.parameters_at(), 0.0);
  std::copy_n(by + layout_.states, layout_.parameters,
              solution.change.data() + layout_.parameters_at());
  std::copy_n(by, layout_.states, solution.multipliers.data() + layout_.defect_at(layout_.steps));
  for (int i = 0; i < layout_.constraints; ++i) {
    solution.multipliers[layout_.terminal_at() + i] = 1 + i == terminal_row ? 1 : 0;
  }
}

void Sweeps::sample_gradient(int terminal_row, int node, const double* jacobian, const Norms& norms,
                             Variation& solution) const {
  const int states = layout_.states;
  const int columns = layout_.node_inputs();
  const double* costate = solution.multipliers.data() + layout_.defect_at(node);
  for (int j = 0; j < layout_.controls; ++j) {
    double slope = terminal_row == 0 ? jacobian[states * columns + states + j] : 0;
    for (int i = 0; i < states; ++i) {
      slope += costate[i] * jacobian[i * columns + states + j];
    }
    solution.change[layout_.control_at(node) + j] = slope * norms.quadrature(node);
  }
}

void Sweeps::to_steepest_descent(const Norms& norms, Vector& change) const {
  for (int i = 0; i < layout_.free_size(); ++i) {
    change[i] /= -norms.change_weights[i];
  }
}

RungeKuttaSweeps::RungeKuttaSweeps(Shooting& shooting, Gradient gradient)
    : Sweeps(shooting),
      step_jacobians_(layout_.steps, (layout_.states + 1) * layout_.step_inputs()),
      node_jacobians_(gradient == Gradient::sampled ? layout_.steps + 1 : 0,
                      (layout_.states + 1) * layout_.node_inputs()),
      step_gradient_(layout_.step_inputs()) {}

void RungeKuttaSweeps::linearise(const Nominal& nominal) {
  for (int step = 0; step < layout_.steps; ++step) {
    shooting_.step_jacobian(nominal, step, step_jacobians_[step]);
  }
  for (int node = 0; node < node_jacobians_.rows(); ++node) {
    shooting_.node_jacobian(nominal, node, node_jacobians_[node]);
  }
  shooting_.terminal_jacobian(nominal, terminal_jacobian_.data());
}

void RungeKuttaSweeps::backward(int terminal_row, const Norms& norms, Variation& solution) {
  const int states = layout_.states;
  const int controls = layout_.controls;
  const int inputs = layout_.step_inputs();
  double* change = solution.change.data();
  double* parameters = change + layout_.parameters_at();
  double* costate = solution.multipliers.data() + layout_.defect_at(layout_.steps);
  double* gradient = step_gradient_.data();

  start_backward(terminal_row, solution);
  for (int step = layout_.steps - 1; step >= 0; --step) {
    const double* jacobian = step_jacobians_[step];
    for (int j = 0; j < inputs; ++j) {
      double sum = terminal_row == 0 ? jacobian[states * inputs + j] : 0;
      for (int i = 0; i < states; ++i) {
        sum += costate[i] * jacobian[i * inputs + j];
      }
      gradient[j] = sum;
    }
    costate -= states;
    for (int i = 0; i < states; ++i) {
      costate[i] = gradient[i];
    }
    add_scaled(change + layout_.control_at(step), 1, gradient + states, 2 * controls);
    add_scaled(parameters, 1, gradient + states + 2 * controls, layout_.parameters);
  }
  for (int node = 0; node < node_jacobians_.rows(); ++node) {
    sample_gradient(terminal_row, node, node_jacobians_[node], norms, solution);
  }
  to_steepest_descent(norms, solution.change);
}

/// The first variation of one of a step's last states, or in the row after them of its cost.
inline double RungeKuttaSweeps::step_response(int step, int row, const Vector& change) const {
  const int states = layout_.states;
  const int both_ends = 2 * layout_.controls;
  const double* by = step_jacobians_[step] + row * layout_.step_inputs();
  return dot(by, change.data() + layout_.state_at(step), states) +
         dot(by + states, change.data() + layout_.control_at(step), both_ends) +
         dot(by + states + both_ends, change.data() + layout_.parameters_at(), layout_.parameters);
}

void RungeKuttaSweeps::forward(Vector& change, const double* defects) {
  std::fill_n(change.data() + layout_.state_at(0), layout_.states, 0.0);
  for (int step = 0; step < layout_.steps; ++step) {
    for (int i = 0; i < layout_.states; ++i) {
      const double defect = defects != nullptr ? defects[layout_.defect_at(step + 1) + i] : 0;
      change[layout_.state_at(step + 1) + i] = step_response(step, i, change) + defect;
    }
  }
}

double RungeKuttaSweeps::cost_slope(const Vector& change) {
  double slope = terminal_response(0, change);
  for (int step = 0; step < layout_.steps; ++step) {
    slope += step_response(step, layout_.states, change);
  }
  return slope;
}

} // namespace ocbench::restoration
