#include "papers/restoration/published/shooting.hpp"

#include <algorithm>

#include "numerics/dense.hpp"
#include "numerics/mesh.hpp"
#include "papers/restoration/published/sweeps.hpp"

namespace ocbench::restoration {

Shooting::Shooting(const Problem& problem, int steps, Gradient gradient)
    : model_(problem), layout_{model_.states(), model_.controls(), model_.parameters(),
                               model_.terminal_constraints(), steps},
      gradient_(gradient), times_(uniform_mesh(0, 1, steps)), stepper_(layout_.states + 1),
      sensitivity_stepper_((layout_.states + 1) * (1 + layout_.step_inputs())),
      carried_((layout_.states + 1) * (1 + layout_.step_inputs())),
      middle_controls_(layout_.controls),
      stage_jacobian_(model_.stage_rows(), model_.stage_columns()),
      terminal_values_(model_.terminal_rows()) {}

Nominal Shooting::nominal(const Trajectory& trajectory) const {
  Nominal result{Vector(layout_.size()), Vector(layout_.residual_size())};
  auto next =
      std::copy(trajectory.controls.begin(), trajectory.controls.end(), result.values.begin());
  next = std::copy(trajectory.parameters.begin(), trajectory.parameters.end(), next);
  std::copy(trajectory.states.begin(), trajectory.states.end(), next);
  return result;
}

Trajectory Shooting::trajectory(const Nominal& nominal) const {
  const int nodes = layout_.steps + 1;
  Trajectory result{times_, Matrix(nodes, layout_.states), Matrix(nodes, layout_.controls)};
  const double* values = nominal.values.data();
  std::copy_n(values, result.controls.size(), result.controls.data());
  result.parameters.assign(values + layout_.parameters_at(), values + layout_.free_size());
  std::copy_n(values + layout_.state_at(0), result.states.size(), result.states.data());
  return result;
}

Point Shooting::point_at_node(const Nominal& nominal, int node) const {
  const double* values = nominal.values.data();
  return {times_[node], values + layout_.state_at(node), values + layout_.control_at(node),
          values + layout_.parameters_at()};
}

Point Shooting::point_in_step(const Nominal& nominal, int step, int half_steps,
                              const double* states) {
  Point point = point_at_node(nominal, step + half_steps / 2);
  point.states = states;
  if (half_steps == 1) {
    for (int j = 0; j < layout_.controls; ++j) {
      middle_controls_[j] = 0.5 * (point.controls[j] + point.controls[layout_.controls + j]);
    }
    point.time = 0.5 * (times_[step] + times_[step + 1]);
    point.controls = middle_controls_.data();
  }
  return point;
}

void Shooting::march(Nominal& nominal, bool overwrite_states) {
  const int states = layout_.states;
  double* carried = carried_.data();
  carried[states] = 0;
  for (int step = 0; step < layout_.steps; ++step) {
    double* first = nominal.values.data() + layout_.state_at(step);
    double* last = first + states;
    for (int i = 0; i < states; ++i) {
      carried[i] = first[i];
    }
    stepper_.advance(
        [&](int half_steps, const double* at, double* rates) {
          model_.stage(point_in_step(nominal, step, half_steps, at), rates);
        },
        1.0 / layout_.steps, carried, carried);
    double* defect = nominal.residuals.data() + layout_.defect_at(step + 1);
    for (int i = 0; i < states; ++i) {
      last[i] = overwrite_states ? carried[i] : last[i];
      defect[i] = carried[i] - last[i];
    }
  }
  evaluate_end(nominal, carried[states]);
}

void Shooting::evaluate_end(Nominal& nominal, double running_cost) {
  model_.terminal(point_at_node(nominal, layout_.steps), terminal_values_.data());
  nominal.cost = running_cost + terminal_values_[0];
  std::copy_n(terminal_values_.data() + 1, layout_.constraints,
              nominal.residuals.data() + layout_.terminal_at());
}

std::unique_ptr<Sweeps> Shooting::make_sweeps() {
  return std::make_unique<RungeKuttaSweeps>(*this, gradient_);
}

/// The variational equations, a fraction `along` a step, beside the rates themselves.
void Shooting::sensitivity_rates(const Point& point, double along, const double* sensitivities,
                                 double* rates) {
  const int states = layout_.states;
  const int controls = layout_.controls;
  const int inputs = layout_.step_inputs();
  model_.stage_jacobian(point, rates, stage_jacobian_.data());
  for (int row = 0; row <= states; ++row) {
    const double* by = stage_jacobian_[row];
    double* out = rates + states + 1 + row * inputs;
    std::fill_n(out, states, 0.0);
    for (int j = states; j < states + controls; ++j) {
      out[j] = (1 - along) * by[j];
      out[j + controls] = along * by[j];
    }
    for (int j = states + 2 * controls; j < inputs; ++j) {
      out[j] = by[j - controls];
    }
    for (int i = 0; i < states; ++i) {
      if (by[i] != 0) {
        add_scaled(out, by[i], sensitivities + i * inputs, inputs);
      }
    }
  }
}

void Shooting::step_jacobian(const Nominal& nominal, int step, double* jacobian) {
  const int rows = layout_.states + 1;
  const int inputs = layout_.step_inputs();
  std::fill(carried_.begin(), carried_.end(), 0.0);
  for (int i = 0; i < layout_.states; ++i) {
    carried_[i] = nominal.values[layout_.state_at(step) + i];
    carried_[rows + i * inputs + i] = 1;
  }
  sensitivity_stepper_.advance(
      [&](int half_steps, const double* at, double* rates) {
        sensitivity_rates(point_in_step(nominal, step, half_steps, at), 0.5 * half_steps, at + rows,
                          rates);
      },
      1.0 / layout_.steps, carried_.data(), carried_.data());
  std::copy(carried_.begin() + rows, carried_.end(), jacobian);
}

void Shooting::node_jacobian(const Nominal& nominal, int node, double* jacobian) {
  model_.stage_jacobian(point_at_node(nominal, node), carried_.data(), jacobian);
}

void Shooting::terminal_jacobian(const Nominal& nominal, double* jacobian) {
  model_.terminal_jacobian(point_at_node(nominal, layout_.steps), terminal_values_.data(),
                           jacobian);
}

} // namespace ocbench::restoration
