#include "bullock/report/forward_pass.hpp"

#include <cmath>

namespace ocbench::bullock {

ForwardPass::ForwardPass(Plant& plant, int steps)
    : plant_(plant), n_(plant.states()), accessory_(plant), on_trial_(plant), integrator_(n_ + 1),
      last_integrator_(2 * n_ + 1), values_(2 * n_ + 1), deviation_(n_),
      correction_(plant.controls()), control_(plant.controls()), final_costate_(n_),
      nominal_costs_(steps + 1), trial_costs_(steps + 1) {}

bool ForwardPass::fly(const Path& nominal, const ControlLaw& law, int from, Path& trial) {
  start(from, trial);
  return under_feedback(nominal, &law, from, law.open_loop_from, trial) &&
         (law.open_loop_from == nominal.steps || over_last_tenth(nominal, law, trial)) &&
         close(trial);
}

bool ForwardPass::fly_open_loop(const Path& nominal, int restart, Path& trial) {
  start(0, trial);
  return under_feedback(nominal, nullptr, 0, restart, trial) &&
         under_feedback(nominal, nullptr, restart, nominal.steps, trial) && close(trial);
}

// (6.14).
bool ForwardPass::under_feedback(const Path& nominal, const ControlLaw* law, int from, int to,
                                 Path& trial) {
  const int m = plant_.controls();
  std::fill(correction_.begin(), correction_.end(), 0);
  const auto rates = [&](int node, bool midway, const double* values, double* out) {
    if (!midway) { // the nominal is not stored between nodes, so there dx keeps its last value
      measure(nominal, node, values);
    }
    if (law != nullptr) {
      std::copy_n(law->offsets[node], m, correction_.data());
      add_product(correction_.data(), view(law->gains[node], m, n_), view(deviation_));
    }
    state_rates(nominal, node, values, out);
  };
  return integrator_.integrate(
      from, to, nominal.horizon() / nominal.steps, values_.data(), rates,
      [&](int node, const double* values) { return store(node, values, trial); });
}

// The gains are unbounded at a constrained end, so dlambda is taken from the relation once and then
// integrated with the states (6.8). As in appendix B, its coefficients come from the new states.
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

    on_trial_.second_order({nominal.times[node], values, nominal.controls[node]},
                           nominal.costates[node]);
    set_product(out + n_ + 1, on_trial_.hxx(), view(deviation_), -1);
    add_product(out + n_ + 1, on_trial_.hxu(), view(correction_), -1);
    add_product(out + n_ + 1, on_trial_.fx().transposed(), change, -1);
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
