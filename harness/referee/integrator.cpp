#include "referee/integrator.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace ocbench::referee {
namespace {

// Work is counted and not timed, so that a verdict does not depend on the machine. The limit is a
// second or two, beyond the few steps that every row may take.
constexpr double most_work = 2e9;
constexpr int free_attempts_per_interval = 4;

constexpr int attempts_between_trials = 4000;
constexpr int attempts_in_trial = 100;
constexpr int most_stiff_unknowns = 500;

// A step across a jump in the rates errs in proportion to its length, however short.
constexpr double error_allowed_in_shortest_step = 1e4;
constexpr double resolution = 8 * std::numeric_limits<double>::epsilon();

// An unknown that was once large carries the round-off of that size.
constexpr double floor_from_past_size = 1e-2;

} // namespace

Integrator::Integrator(Equations equations, StepControl control)
    : equations_(std::move(equations)), control_(std::move(control)),
      stepper_(explicit_stepper(equations_)), from_(equations_.size()), to_(from_), error_(from_),
      between_(from_), next_length_(control_.longest_step) {}

Ending Integrator::cross(const Interval& interval, Vector& unknowns,
                         const std::function<void()>& after_step) {
  from_ = unknowns;
  offset_ = 0;
  bool continues = false;
  for (int attempts = 1; offset_ < interval.length(); ++attempts) {
    if (!spend_work(attempts)) {
      return Ending::too_much_work;
    }
    const double shortest = std::max(resolution * std::max(offset_, 1e-6 * interval.length()),
                                     std::numeric_limits<double>::min());
    const double wanted = std::max(shortest, std::min(next_length_, control_.longest_step));
    const bool last = 1.01 * wanted >= interval.length() - offset_;
    length_ = last ? interval.length() - offset_ : wanted;
    stepper_->attempt(interval, offset_, length_, continues, from_, to_, error_);

    const double ratio = error_ratio();
    const bool accepted = ratio <= (wanted > shortest ? 1 : error_allowed_in_shortest_step);
    if (!accepted && wanted <= shortest) {
      return std::isfinite(ratio) ? Ending::too_fast : Ending::not_finite;
    }
    const double growth =
        std::clamp(0.85 * std::pow(ratio, -1.0 / stepper_->error_order()), 0.1, 5.0);
    // A step that a row cut short says nothing against the longer one.
    next_length_ = accepted && last ? std::max(wanted, growth * length_) : growth * length_;
    if (accepted) {
      if (after_step) {
        after_step();
      }
      for (int i = 0; i < equations_.size(); ++i) {
        control_.floors[i] = std::max(control_.floors[i], floor_from_past_size * std::abs(to_[i]));
      }
      from_.swap(to_);
      unknowns = from_;
      offset_ = last ? interval.length() : offset_ + length_;
    }
    const bool changed = attempts > free_attempts_per_interval && length_ < control_.longest_step &&
                         review_method(accepted ? length_ : 0);
    continues = accepted && !changed;
  }
  return Ending::reached;
}

const Vector& Integrator::unknowns_at(double fraction) {
  if (fraction <= 0 || fraction >= 1) {
    return fraction <= 0 ? from_ : to_;
  }
  stepper_->interpolate(fraction, from_, between_);
  return between_;
}

double Integrator::error_ratio() {
  double largest = 0;
  for (int i = 0; i < equations_.size(); ++i) {
    if (!std::isfinite(error_[i]) || !std::isfinite(to_[i])) {
      hardest_ = i;
      return infinity;
    }
    const double size = std::max({std::abs(from_[i]), std::abs(to_[i]), control_.floors[i]});
    if (std::abs(error_[i]) > largest * size) {
      largest = std::abs(error_[i]) / size;
      hardest_ = i;
    }
  }
  return largest / control_.accuracy;
}

bool Integrator::spend_work(int attempts_in_interval) {
  if (attempts_in_interval > free_attempts_per_interval) {
    work_ += stepper_->work();
  }
  return work_ <= most_work;
}

// Trying the other method needs no test for stiffness, and measures what matters: time gained for
// work done. Returns whether the method changed.
bool Integrator::review_method(double advance) {
  window_advance_ += advance;
  const bool on_trial = speed_to_beat_ > 0;
  if (++window_attempts_ < (on_trial ? attempts_in_trial : attempts_between_trials)) {
    return false;
  }
  const double speed = window_advance_ / (window_attempts_ * stepper_->work());
  const bool change = on_trial ? speed < speed_to_beat_ : equations_.size() <= most_stiff_unknowns;
  speed_to_beat_ = change && !on_trial ? speed : 0;
  window_attempts_ = 0;
  window_advance_ = 0;
  if (change) {
    if (!other_stepper_) {
      other_stepper_ = stiff_stepper(equations_);
    }
    stepper_.swap(other_stepper_);
  }
  return change;
}

} // namespace ocbench::referee
