#include "papers/bullock/published/forward_pass.hpp"

#include <cmath>

namespace ocbench::bullock {

ForwardPass::ForwardPass(Plant& plant, int steps, bool as_listed)
    : plant_(plant), n_(plant.states()), accessory_(plant), as_listed_(as_listed), on_trial_(plant),
      integrator_(n_ + 1), last_integrator_(2 * n_ + 1), values_(2 * n_ + 1), deviation_(n_),
      correction_(plant.controls()), control_(plant.controls()), final_costate_(n_),
      nominal_costs_(steps + 1), trial_costs_(steps + 1) {}

bool ForwardPass::run(const Path& nominal, const ControlLaw& law, int from, Path& trial) {
  start(from, trial);
  return under_feedback(nominal, &law, from, law.open_loop_from, trial) &&
         (law.open_loop_from == nominal.steps || over_last_tenth(nominal, law, trial)) &&
         close(trial);
}

bool ForwardPass::run_open_loop(const Path& nominal, int restart, Path& trial) {
  start(0, trial);
  return under_feedback(nominal, nullptr, 0, restart, trial) &&
         under_feedback(nominal, nullptr, restart, nominal.steps, trial) && close(trial);
}

// (6.14).
bool ForwardPass::under_feedback(const Path& nominal, const ControlLaw* law, int from, int to,
                                 Path& trial) {
  int reached = from;
  const auto rates = [&](int node, bool midway, const double* values, double* out) {
    if (!midway) { // the nominal is not stored between nodes, so there dx keeps its last value
      measure(nominal, node, values);
    }
    const bool between = midway && !as_listed_;
    const int first = between ? reached : node;
    const int second = between ? reached + 1 : node;
    std::fill(control_.begin(), control_.end(), 0);
    add_half_control(nominal, law, first);
    add_half_control(nominal, law, second);
    const double time = 0.5 * (nominal.times[first] + nominal.times[second]);
    plant_.model().stage({time, values, control_.data()}, out);
  };
  return integrator_.integrate(from, to, nominal.horizon() / nominal.steps, values_.data(), rates,
                               [&](int node, const double* values) {
                                 reached = node;
                                 return store(node, values, trial);
                               });
}

void ForwardPass::add_half_control(const Path& nominal, const ControlLaw* law, int node) {
  const int m = plant_.controls();
  add_scaled(control_.data(), 0.5, nominal.controls[node], m);
  if (law != nullptr) {
    add_scaled(control_.data(), 0.5, law->offsets[node], m);
    add_product(control_.data(), view(law->gains[node], m, n_), view(deviation_), 0.5);
  }
}

// The gains are unbounded at a constrained end, so dlambda is taken from the relation once and then
// integrated with the states (6.8).
bool ForwardPass::over_last_tenth(const Path& nominal, const ControlLaw& law, Path& trial) {
  double* costate_change = values_.data() + n_ + 1;
  measure(nominal, law.open_loop_from, values_.data());
  assign(costate_change, view(law.at_open_loop.b));
  add_product(costate_change, view(law.at_open_loop.p), view(deviation_));

  int expanded = -1;
  const auto rates = [&](int node, bool midway, const double* values, double* out) {
    if (!midway) {
      measure(nominal, node, values);
    }
    if (node != expanded) {
      accessory_.expand(nominal, node, law.weight);
      expanded = node;
    }
    const View change = view(values + n_ + 1, n_);
    assign(correction_.data(), view(accessory_.drift));
    add_product(correction_.data(), view(accessory_.by_state), view(deviation_));
    add_product(correction_.data(), view(accessory_.by_costate), change);
    state_rates(nominal, node, values, out);

    if (as_listed_) {
      on_trial_.second_order({nominal.times[node], values, nominal.controls[node]},
                             nominal.costates[node]);
    }
    const Hamiltonian& h = as_listed_ ? on_trial_ : accessory_.hamiltonian;
    set_product(out + n_ + 1, h.hxx(), view(deviation_), -1);
    add_product(out + n_ + 1, h.hxu(), view(correction_), -1);
    add_product(out + n_ + 1, h.fx().transposed(), change, -1);
  };
  const bool arrived = last_integrator_.integrate(
      law.open_loop_from, nominal.steps, nominal.horizon() / nominal.steps, values_.data(), rates,
      [&](int node, const double* values) { return store(node, values, trial); });
  for (int i = 0; i < n_; ++i) {
    final_costate_[i] = nominal.costates[nominal.steps][i] + costate_change[i]; // (6.7)
  }
  return arrived;
}

void ForwardPass::start(int node, const Path& trial) {
  trial_costs_ = nominal_costs_;
  std::copy_n(trial.states[node], n_, values_.data());
  values_[n_] = trial_costs_[node];
}

void ForwardPass::measure(const Path& nominal, int node, const double* states) {
  for (int i = 0; i < n_; ++i) {
    deviation_[i] = states[i] - nominal.states[node][i];
  }
}

void ForwardPass::state_rates(const Path& nominal, int node, const double* states, double* out) {
  for (int j = 0; j < plant_.controls(); ++j) {
    control_[j] = nominal.controls[node][j] + correction_[j];
  }
  plant_.model().stage({nominal.times[node], states, control_.data()}, out);
}

bool ForwardPass::store(int node, const double* values, Path& trial) {
  std::copy_n(values, n_, trial.states[node]);
  std::copy(control_.begin(), control_.end(), trial.controls[node]);
  trial_costs_[node] = values[n_];
  return std::isfinite(max_norm(values, n_ + 1));
}

bool ForwardPass::close(Path& trial) {
  trial.cost = values_[n_];
  plant_.close(trial);
  return trial.finite();
}

} // namespace ocbench::bullock
