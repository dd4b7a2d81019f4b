#include "papers/bullock/switching/switching_times.hpp"

#include <cmath>

#include <fmt/core.h>

#include "numerics/dense.hpp"

namespace ocbench::bullock {
namespace {

/// Under a stiffer penalty a new arc, which upsets the terminal constraints, would have no length.
constexpr double stiffness_for_new_arcs = 1e3;

} // namespace

SwitchingTimes::SwitchingTimes(Plant& of, const Schedule& schedule, const Path& start,
                               int intervals)
    : Unknowns(of, of.empty_path(most_steps(intervals)), most_steps(intervals), false),
      n_(of.states()), intervals_(intervals), schedule_(schedule), trial_schedule_(schedule),
      start_(of, 0), signs_(of), before_(of), after_(of), curvature_(n_, n_), slope_(n_),
      product_(n_, n_), work_(n_), offsets_(most_switches), gains_(most_switches, n_),
      jumps_(gains_), delays_(most_switches), change_(n_) {
  std::copy_n(start.states[0], n_, nominal.states[0]);
  nominal.multipliers = start.multipliers;
  schedule_.lay_out(intervals_, nominal);
  plant.simulate(nominal);
}

std::optional<Prediction> SwitchingTimes::sweep(const EndPenalty& penalty, double weight) {
  penalty.derivatives(nominal, expansion.end(), curvature_, slope_);
  decrease_ = 0;
  int index = schedule_.count() - 1;
  for (int step = nominal.steps - 1; step >= 0; --step) {
    if (index < 0 || schedule_.switches()[index].step != step) {
      sweep_over_step(step);
    } else if (!sweep_over_switch(index--, weight / std::pow(nominal.horizon(), 2))) {
      return {};
    }
  }
  if (!start_.solve(nominal.states[0], curvature_, slope_.data(), weight)) {
    return {};
  }
  const double longest_delay = predict();
  return Prediction{
      decrease_ + start_.decrease(),
      std::max(longest_delay / nominal.horizon(), start_.reach(nominal.states[0])),
      std::min(schedule_.first_collision(delays_), start_.longest_fraction(nominal.states[0])),
      change_.data()};
}

// Between switches nothing is chosen, and the sweep is linear (6.49).
void SwitchingTimes::sweep_over_step(int step) {
  const View transition = expansion.transition(step);
  set_product(product_.data(), view(curvature_), transition);
  assign(curvature_.data(), expansion.hessian(step));
  add_product(curvature_.data(), transition.transposed(), view(product_));
  std::copy_n(expansion.cost_gradient(step), n_, work_.data());
  add_product(work_.data(), view(slope_).transposed(), transition);
  std::swap(slope_, work_);
}

// A delay tau changes the cost to go by -(pull + coupling' dx) tau + pivot tau^2 / 2. Eliminating
// it is (6.53) to (6.58) in the form of Case I, with the signs of W and of N' Df put right.
bool SwitchingTimes::sweep_over_switch(int index, double weight) {
  const int step = schedule_.switches()[index].step;
  const double* costate = nominal.costates[step];
  before_.first_order(point_at(nominal, step), costate);
  after_.first_order(point_at(nominal, step + 1), costate);
  double* jump = jumps_[index];
  double* coupling = work_.data();
  double pull = after_.value() - before_.value();
  double pivot = weight;
  for (int i = 0; i < n_; ++i) {
    jump[i] = after_.f()(i, 0) - before_.f()(i, 0);
    coupling[i] = after_.hx()(i, 0) - before_.hx()(i, 0);
    pull += jump[i] * (slope_[i] - costate[i]);
    pivot += before_.hx()(i, 0) * after_.f()(i, 0) - after_.hx()(i, 0) * before_.f()(i, 0);
  }
  add_product(coupling, view(jump, 1, n_), view(curvature_));
  pivot += dot(coupling, jump, n_);
  if (!(pivot > 0)) {
    return false;
  }
  offsets_[index] = pull / pivot;
  assign(gains_[index], view(work_), 1 / pivot);
  add_product(curvature_.data(), view(work_), view(gains_[index], 1, n_), -1);
  add_scaled(slope_.data(), -offsets_[index], coupling, n_);
  decrease_ += 0.5 * pull * offsets_[index];
  return true;
}

// (6.58), along the linearised plant (6.35, 6.36). Returns the longest delay.
double SwitchingTimes::predict() {
  change_ = start_.change();
  int index = 0;
  for (int step = 0; step < nominal.steps; ++step) {
    if (index < schedule_.count() && schedule_.switches()[index].step == step) {
      delays_[index] = offsets_[index] + dot(gains_[index], change_.data(), n_);
      add_scaled(change_.data(), -delays_[index], jumps_[index], n_);
      ++index;
    } else {
      set_product(work_.data(), expansion.transition(step), view(change_));
      change_ = work_;
    }
  }
  return max_norm(delays_.data(), index);
}

void SwitchingTimes::try_step(double fraction) {
  trial_schedule_ = schedule_;
  trial_schedule_.delay(delays_, fraction); // (6.59)
  start_.apply(nominal.states[0], fraction, trial.states[0]);
  fly_trial();
}

void SwitchingTimes::fly_trial() {
  trial_schedule_.tidy();
  trial_schedule_.lay_out(intervals_, trial);
  plant.simulate(trial);
}

void SwitchingTimes::accept() {
  Unknowns::accept();
  schedule_ = trial_schedule_;
}

Unknowns::Escape SwitchingTimes::escape(EndPenalty& penalty, bool /*convex*/, double worthwhile,
                                        Solution& solution) {
  signs_.run(nominal, worthwhile);
  if (signs_.stretches().empty()) {
    return Escape::none;
  }
  // Far from the constraints, the signs may be the penalty's doing, and a stiffer one comes first.
  const bool near = penalty.miss(nominal.residuals) < 1e-3;
  const auto give_up = [&](Status status, std::string words) {
    solution.end(status, std::move(words));
    return near ? Escape::hopeless : Escape::none;
  };
  if (const std::optional<WrongStretch> arc = signs_.singular_arc()) {
    if (near) {
      solution.details["singular_from_time"] = arc->from;
      solution.details["singular_to_time"] = arc->to;
    }
    return give_up(Status::stalled,
                   fmt::format("the control '{}' has a singular arc, where its switching function "
                               "vanishes and more switches only make it chatter",
                               plant.control(arc->control).name));
  }
  if (schedule_.count() + 2 * static_cast<int>(signs_.stretches().size()) > most_switches) {
    return give_up(
        Status::iteration_limit,
        fmt::format("the control needs more than {} switches; it may be singular", most_switches));
  }
  if (near && penalty.penalty(nominal) < signs_.gain()) {
    penalty.anchor = nominal.multipliers;
    penalty.stiffness = std::min(penalty.stiffness, stiffness_for_new_arcs);
  }
  if (add_arcs(penalty)) {
    return Escape::found;
  }
  return signs_.gain() < 10 * worthwhile
             ? Escape::none
             : give_up(Status::stalled, "a switching function has the wrong sign, but no new arc "
                                        "there lowers the cost");
}

// Each new arc covers the same part of its stretch, about the worst point.
bool SwitchingTimes::add_arcs(const EndPenalty& penalty) {
  std::copy_n(nominal.states[0], n_, trial.states[0]);
  for (int halvings = 0; halvings < 24; ++halvings) {
    const double part = std::ldexp(1, -halvings);
    trial_schedule_ = schedule_;
    for (const WrongStretch& wrong : signs_.stretches()) {
      trial_schedule_.flip(wrong.control, wrong.worst + part * (wrong.from - wrong.worst),
                           wrong.worst + part * (wrong.to - wrong.worst));
    }
    fly_trial();
    if (penalty.merit(trial) < penalty.merit(nominal) - 0.2 * part * signs_.gain()) {
      return true;
    }
  }
  return false;
}

} // namespace ocbench::bullock
