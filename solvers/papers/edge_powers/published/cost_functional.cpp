#include "papers/edge_powers/published/cost_functional.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace ocbench::edge_powers {

CostFunctional::CostFunctional(Model& model, const Trajectory& start)
    : model_(model), times_(start.times), steps_(start.rows() - 1), stepper_(model.states() + 1),
      stage_states_(rk4::stages * steps_ + 1, model.states() + 1),
      controls_(2 * steps_ + 1, model.controls()), parameters_(model.parameters()),
      costates_(steps_ + 1, model.states()), stage_weights_(model.stage_rows()),
      stage_gradient_(model.stage_columns()), terminal_values_(model.terminal_rows()),
      terminal_gradient_(model.terminal_rows() * model.terminal_columns()) {
  std::copy_n(start.states[0], model.states(), stage_states_[0]);
}

void CostFunctional::sample_controls(const Vector& element) {
  const double* values = element.data();
  for (int j = 0; j < model_.controls(); ++j, values += steps_ + 1) {
    for (int node = 0; node < steps_; ++node) {
      controls_[2 * node][j] = values[node];
      controls_[2 * node + 1][j] = 0.5 * (values[node] + values[node + 1]);
    }
    controls_[2 * steps_][j] = values[steps_];
  }
  std::copy_n(values, parameters_.size(), parameters_.begin());
}

inline Point CostFunctional::stage_point(int interval, int stage) const {
  const double place = rk4::nodes[stage];
  return {(1 - place) * times_[interval] + place * times_[interval + 1],
          stage_states_[rk4::stages * interval + stage], controls_[2 * interval + (stage + 1) / 2],
          parameters_.data()};
}

Point CostFunctional::end_point() const {
  return {times_.back(), stage_states_[rk4::stages * steps_], nullptr, parameters_.data()};
}

double CostFunctional::cost(const Vector& element) {
  sample_controls(element);
  const int states = model_.states();
  for (int interval = 0; interval < steps_; ++interval) {
    int stage = 0;
    const auto rates = [&](int /*half_steps*/, const double* state, double* slope) {
      double* kept = stage_states_[rk4::stages * interval + stage];
      for (int i = 0; i < states; ++i) {
        kept[i] = state[i];
      }
      model_.stage(stage_point(interval, stage++), slope);
    };
    stepper_.advance(rates, times_[interval + 1] - times_[interval],
                     stage_states_[rk4::stages * interval],
                     stage_states_[rk4::stages * (interval + 1)]);
  }
  const double* end = stage_states_[rk4::stages * steps_];
  if (!std::all_of(end, end + states, [](double value) { return std::isfinite(value); })) {
    return std::numeric_limits<double>::quiet_NaN();
  }
  model_.terminal(end_point(), terminal_values_.data());
  return end[states] + terminal_values_[0];
}

void CostFunctional::step_back(int interval, Vector& derivative) {
  const int states = model_.states();
  const int controls = model_.controls();
  const double step = times_[interval + 1] - times_[interval];
  const double* later = costates_[interval + 1];
  double* earlier = costates_[interval];
  double* by_parameters = derivative.data() + controls * (steps_ + 1);
  for (int stage = rk4::stages - 1; stage >= 0; --stage) {
    // A stage's rates reach the cost through the end of the step, and through the next stage.
    const double share = step * rk4::weights[stage];
    for (int i = 0; i < states; ++i) {
      stage_weights_[i] = share * later[i];
      if (stage + 1 < rk4::stages) {
        stage_weights_[i] += step * rk4::nodes[stage + 1] * stage_gradient_[i];
      }
    }
    stage_weights_[states] = share;
    model_.stage_gradient(stage_point(interval, stage), stage_weights_.data(),
                          stage_gradient_.data()); // of H, Eq. 18
    for (int i = 0; i < states; ++i) {
      earlier[i] = (stage + 1 < rk4::stages ? earlier[i] : later[i]) + stage_gradient_[i];
    }
    for (int j = 0; j < controls; ++j) {
      double* by_nodes = derivative.data() + j * (steps_ + 1) + interval;
      by_nodes[0] += (1 - rk4::nodes[stage]) * stage_gradient_[states + j];
      by_nodes[1] += rk4::nodes[stage] * stage_gradient_[states + j];
    }
    for (int j = 0; j < model_.parameters(); ++j) {
      by_parameters[j] += stage_gradient_[states + controls + j];
    }
  }
}

void CostFunctional::differentiate(Vector& derivative) {
  std::fill(derivative.begin(), derivative.end(), 0);
  model_.terminal_jacobian(end_point(), terminal_values_.data(), terminal_gradient_.data());
  std::copy_n(terminal_gradient_.begin(), model_.states(), costates_[steps_]);
  std::copy_n(terminal_gradient_.begin() + model_.states(), model_.parameters(),
              derivative.end() - model_.parameters());
  for (int interval = steps_ - 1; interval >= 0; --interval) {
    step_back(interval, derivative);
  }
}

void CostFunctional::write(Trajectory& trajectory) const {
  for (int node = 0; node <= steps_; ++node) {
    std::copy_n(stage_states_[rk4::stages * node], model_.states(), trajectory.states[node]);
  }
  trajectory.costates = costates_;
}

} // namespace ocbench::edge_powers
