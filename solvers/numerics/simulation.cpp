#include "numerics/simulation.hpp"

#include <algorithm>
#include <cmath>

#include "numerics/dense.hpp"

namespace ocbench {

Simulator::Simulator(Model& model)
    : model_(model), stepper_(model.states() + 1), state_(model.states() + 1),
      controls_(model.controls()), stage_values_(model.stage_rows()),
      terminal_values_(model.terminal_rows()) {}

double Simulator::simulate(Trajectory& trajectory, int substeps) {
  const double running_cost = integrate(trajectory, substeps);
  return running_cost + end_cost(trajectory);
}

double Simulator::integrate(Trajectory& trajectory, int substeps) {
  const int states = model_.states();
  const double* parameters = trajectory.parameters.data();
  std::copy_n(trajectory.states[0], states, state_.begin());
  state_.back() = 0;
  for (int row = 0; row + 1 < trajectory.rows(); ++row) {
    const double start = trajectory.times[row];
    const double length = trajectory.times[row + 1] - start;
    const double* left = trajectory.controls[row];
    const double* right = trajectory.controls[row + 1];
    for (int part = 0; part < substeps && length > 0; ++part) {
      const auto rates = [&](int half_steps, const double* state, double* out) {
        const double along = (part + 0.5 * half_steps) / substeps;
        for (int i = 0; i < model_.controls(); ++i) {
          controls_[i] = left[i] + along * (right[i] - left[i]);
        }
        const Point point{start + along * length, state, controls_.data(), parameters};
        if (model_.path_constraints() == 0) {
          model_.stage(point, out);
        } else {
          model_.stage(point, stage_values_.data());
          std::copy_n(stage_values_.begin(), states + 1, out);
        }
      };
      stepper_.advance(rates, length / substeps, state_.data(), state_.data());
    }
    std::copy_n(state_.begin(), states, trajectory.states[row + 1]);
  }
  return std::isfinite(max_norm(state_)) ? state_.back() : std::nan("");
}

double Simulator::end_cost(const Trajectory& trajectory) {
  const Point end{trajectory.times.back(), trajectory.states[trajectory.rows() - 1], nullptr,
                  trajectory.parameters.data()};
  model_.terminal(end, terminal_values_.data());
  return terminal_values_[0];
}

} // namespace ocbench
