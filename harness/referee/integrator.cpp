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

constexpr int crossing_samples = 4;
/// These halvings of a quarter of a step leave about 1e-15 of the horizon.
constexpr int crossing_halvings = 38;
/// So many crossings in a row, each within this part of the longest step, are a sliding mode.
constexpr int most_crossings_on_the_spot = 2000;
constexpr double on_the_spot = 1e-8;

} // namespace

Integrator::Integrator(Equations equations, StepControl control, double work)
    : equations_(std::move(equations)), modes_(equations_), control_(std::move(control)),
      stepper_(explicit_stepper(equations_)), from_(equations_.size()), to_(from_), error_(from_),
      between_(from_), next_length_(control_.longest_step), work_(work) {
  control_.floors.resize(equations_.size(), 1);
}

Ending Integrator::cross(const Interval& interval, Vector& unknowns,
                         const std::function<void()>& after_step) {
  std::copy(unknowns.begin(), unknowns.end(), from_.begin());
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
    kept_ = 1;
    if (!continues) {
      modes_.set(interval, offset_, from_);
    }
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
    const bool crossed = accepted && stop_at_crossing(interval);
    if (crossings_on_the_spot_ > most_crossings_on_the_spot) {
      return Ending::sliding;
    }
    if (accepted) {
      if (after_step) {
        after_step();
      }
      for (int i = 0; i < equations_.size(); ++i) {
        control_.floors[i] = std::max(control_.floors[i], floor_from_past_size * std::abs(to_[i]));
      }
      from_.swap(to_);
      std::copy_n(from_.begin(), unknowns.size(), unknowns.begin());
      offset_ = last && kept_ == 1 ? interval.length() : offset_ + step_length();
    }
    const bool changed = attempts > free_attempts_per_interval && length_ < control_.longest_step &&
                         review_method(accepted ? length_ : 0);
    continues = accepted && !changed && !crossed;
  }
  return Ending::reached;
}

const Vector& Integrator::unknowns_at(double fraction) {
  if (fraction <= 0 || fraction >= 1) {
    return fraction <= 0 ? from_ : to_;
  }
  stepper_->interpolate(fraction * kept_, from_, between_);
  return between_;
}

/// If a mode turns wrong during the step, cuts the step just beyond that point, by bisection.
bool Integrator::stop_at_crossing(const Interval& interval) {
  const auto is_before = [&](double fraction) {
    return modes_.are_right(interval, offset_ + fraction * length_, unknowns_at(fraction));
  };
  double before = 0;
  while (!modes_.empty() && before < 1 && is_before(before + 1.0 / crossing_samples)) {
    before += 1.0 / crossing_samples;
  }
  if (modes_.empty() || before == 1) {
    crossings_on_the_spot_ = 0;
    return false;
  }
  double after = before + 1.0 / crossing_samples;
  for (int halving = 0; halving < crossing_halvings; ++halving) {
    const double middle = (before + after) / 2;
    (is_before(middle) ? before : after) = middle;
  }
  to_ = unknowns_at(after);
  kept_ = after;
  work_ += stepper_->work() * crossing_halvings / 6;
  const bool moved = step_length() > on_the_spot * control_.longest_step;
  crossings_on_the_spot_ = moved ? 0 : crossings_on_the_spot_ + 1;
  return true;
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
