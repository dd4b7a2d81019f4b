#include "papers/bullock/published/switching_sweep.hpp"

#include <cmath>

#include "numerics/dense.hpp"

namespace ocbench::bullock {

SwitchingSweep::SwitchingSweep(Plant& plant)
    : n_(plant.states()), start_(plant, 0), before_(plant), after_(plant), curvature_(n_, n_),
      slope_(n_), product_(n_, n_), work_(n_), offsets_(most_switches), gains_(most_switches, n_),
      jumps_(gains_), delays_(most_switches), change_(n_) {}

bool SwitchingSweep::run(const Path& nominal, const Schedule& schedule, const Expansion& expansion,
                         const EndPenalty& end, double weight) {
  end.derivatives(nominal, expansion.end(), curvature_, slope_);
  decrease_ = 0;
  int index = schedule.count() - 1;
  for (int step = nominal.steps - 1; step >= 0; --step) {
    if (index < 0 || schedule.switches()[index].step != step) {
      sweep_over_step(expansion, step);
    } else if (!sweep_over_switch(nominal, step, index--,
                                  weight / std::pow(nominal.horizon(), 2))) {
      return false;
    }
  }
  if (!start_.solve(nominal.states[0], curvature_, slope_.data(), weight)) {
    return false;
  }
  predict(schedule, expansion, nominal.steps);
  return true;
}

// Between switches nothing is chosen, and the sweep is linear (6.49).
void SwitchingSweep::sweep_over_step(const Expansion& expansion, int step) {
  const View transition = expansion.transition(step);
  set_product(product_.data(), view(curvature_), transition);
  assign(curvature_.data(), expansion.hessian(step));
  add_product(curvature_.data(), transition.transposed(), view(product_));
  std::copy_n(expansion.cost_gradient(step), n_, work_.data());
  add_product(work_.data(), view(slope_).transposed(), transition);
  std::swap(slope_, work_);
}

// A delay tau changes the cost to go by -(descent + coupling' dx) tau + pivot tau^2 / 2.
// Eliminating it is (6.53) to (6.58) in the form of Case I, with the signs of W and of N' Df put
// right.
bool SwitchingSweep::sweep_over_switch(const Path& nominal, int step, int index, double weight) {
  const double* costate = nominal.costates[step];
  before_.first_order(point_at(nominal, step), costate);
  after_.first_order(point_at(nominal, step + 1), costate);
  double* jump = jumps_[index];
  double* coupling = work_.data();
  double descent = after_.value() - before_.value();
  double pivot = weight;
  for (int i = 0; i < n_; ++i) {
    jump[i] = after_.f()(i, 0) - before_.f()(i, 0);
    coupling[i] = after_.hx()(i, 0) - before_.hx()(i, 0);
    descent += jump[i] * (slope_[i] - costate[i]);
    pivot += before_.hx()(i, 0) * after_.f()(i, 0) - after_.hx()(i, 0) * before_.f()(i, 0);
  }
  add_product(coupling, view(jump, 1, n_), view(curvature_));
  pivot += dot(coupling, jump, n_);
  if (!(pivot > 0)) {
    return false;
  }
  offsets_[index] = descent / pivot;
  assign(gains_[index], view(work_), 1 / pivot);
  add_product(curvature_.data(), view(work_), view(gains_[index], 1, n_), -1);
  add_scaled(slope_.data(), -offsets_[index], coupling, n_);
  decrease_ += 0.5 * descent * offsets_[index];
  return true;
}

// (6.58), along the linearised plant (6.35, 6.36).
void SwitchingSweep::predict(const Schedule& schedule, const Expansion& expansion, int steps) {
  change_ = start_.change();
  int index = 0;
  for (int step = 0; step < steps; ++step) {
    if (index < schedule.count() && schedule.switches()[index].step == step) {
      delays_[index] = offsets_[index] + dot(gains_[index], change_.data(), n_);
      add_scaled(change_.data(), -delays_[index], jumps_[index], n_);
      ++index;
    } else {
      set_product(work_.data(), expansion.transition(step), view(change_));
      change_ = work_;
    }
  }
}

} // namespace ocbench::bullock
