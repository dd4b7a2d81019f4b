#include "papers/bullock/extensions/switching_times.hpp"

#include <cmath>

#include <fmt/format.h>

#include "numerics/dense.hpp"

namespace ocbench::bullock {
namespace {

/// Under a larger penalty a new arc, which upsets the terminal constraints, would have no length.
constexpr double penalty_factor_for_new_arcs = 1e3;

} // namespace

SwitchingTimes::SwitchingTimes(Plant& of, const Schedule& schedule, const Path& start,
                               int intervals)
    : Unknowns(of, of.empty_path(most_steps(intervals)), most_steps(intervals), false),
      n_(of.states()), intervals_(intervals), schedule_(schedule), trial_schedule_(schedule),
      sweep_(of), signs_(of) {
  std::copy_n(start.states[0], n_, nominal.states[0]);
  nominal.multipliers = start.multipliers;
  schedule_.lay_out(intervals_, nominal);
  plant.simulate(nominal);
}

std::optional<Prediction> SwitchingTimes::sweep(const EndPenalty& penalty, double weight) {
  if (!sweep_.run(nominal, schedule_, expansion, penalty, weight)) {
    return {};
  }
  const double* states = nominal.states[0];
  const double longest_delay = max_norm(sweep_.delays().data(), schedule_.count());
  return Prediction{
      sweep_.decrease(),
      std::max(longest_delay / nominal.horizon(), sweep_.start().relative_length(states)),
      std::min(schedule_.first_collision(sweep_.delays()), sweep_.start().longest_fraction(states)),
      sweep_.final_change()};
}

void SwitchingTimes::try_step(double fraction) {
  trial_schedule_ = schedule_;
  trial_schedule_.delay(sweep_.delays(), fraction);
  sweep_.start().apply(nominal.states[0], fraction, trial.states[0]);
  simulate_trial();
}

void SwitchingTimes::simulate_trial() {
  trial_schedule_.normalise();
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
  if (signs_.violations().empty()) {
    return Escape::none;
  }
  // Far from the constraints, the signs may be the penalty's doing, and a larger one comes first.
  const bool near = penalty.miss(nominal.residuals) < 1e-3;
  const auto give_up = [&](Status status, std::string words) {
    solution.end(status, std::move(words));
    return near ? Escape::given_up : Escape::none;
  };
  if (const std::optional<SignViolation> arc = signs_.singular_arc()) {
    if (near) {
      solution.details["singular_from_time"] = arc->from;
      solution.details["singular_to_time"] = arc->to;
    }
    return give_up(Status::stalled,
                   fmt::format("the control '{}' has a singular arc, where its switching function "
                               "vanishes and more switches only make it chatter",
                               plant.control(arc->control).name));
  }
  if (schedule_.count() + 2 * static_cast<int>(signs_.violations().size()) > most_switches) {
    return give_up(
        Status::iteration_limit,
        fmt::format("the control needs more than {} switches; it may be singular", most_switches));
  }
  if (near && penalty.penalty(nominal) < signs_.gain()) {
    penalty.estimate = nominal.multipliers;
    penalty.penalty_factor = std::min(penalty.penalty_factor, penalty_factor_for_new_arcs);
  }
  if (add_arcs(penalty)) {
    return Escape::found;
  }
  return signs_.gain() < 10 * worthwhile
             ? Escape::none
             : give_up(Status::stalled, "a switching function has the wrong sign, but no new arc "
                                        "there lowers the cost");
}

// Each new arc covers the same part of its interval, about the worst point.
bool SwitchingTimes::add_arcs(const EndPenalty& penalty) {
  std::copy_n(nominal.states[0], n_, trial.states[0]);
  for (int halvings = 0; halvings < 24; ++halvings) {
    const double part = std::ldexp(1, -halvings);
    trial_schedule_ = schedule_;
    for (const SignViolation& wrong : signs_.violations()) {
      trial_schedule_.flip(wrong.control, wrong.worst + part * (wrong.from - wrong.worst),
                           wrong.worst + part * (wrong.to - wrong.worst));
    }
    simulate_trial();
    if (penalty.merit(trial) < penalty.merit(nominal) - 0.2 * part * signs_.gain()) {
      return true;
    }
  }
  return false;
}

} // namespace ocbench::bullock
