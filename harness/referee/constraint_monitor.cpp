#include "referee/constraint_monitor.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace ocbench::referee {
namespace {

/// Golden-section search. It needs no smoothness, so it also finds the tip of a kink.
template <class Height>
void climb(double low, double high, const Height& height) {
  constexpr double golden = 0.6180339887498949;
  double left = high - golden * (high - low);
  double right = low + golden * (high - low);
  double left_height = height(left);
  double right_height = height(right);
  for (int round = 0; round < 24; ++round) {
    if (left_height < right_height) {
      low = std::exchange(left, right);
      right = low + golden * (high - low);
      left_height = std::exchange(right_height, height(right));
    } else {
      high = std::exchange(right, left);
      left = high - golden * (high - low);
      right_height = std::exchange(left_height, height(left));
    }
  }
}

} // namespace

ConstraintMonitor::ConstraintMonitor(const Problem& problem, const Vector& parameters,
                                     double negligible)
    : problem_(problem), negligible_(negligible), sizes_(problem.state_count()),
      gaps_(problem, parameters, problem.state_count(), make_watches()) {}

std::vector<Expression> ConstraintMonitor::make_watches() {
  std::vector<Expression> outputs;
  const auto next = [&outputs] { return static_cast<int>(outputs.size()); };
  for (int i = 0; i < problem_.state_count(); ++i) {
    if (problem_.states[i].upper < infinity) {
      watches_.push_back({.output = next(), .sign = 1, .state = i});
      outputs.push_back(Expression::state(i) - problem_.states[i].upper);
    }
    if (problem_.states[i].lower > -infinity) {
      watches_.push_back({.output = next(), .sign = -1, .state = i});
      outputs.push_back(Expression::state(i) - problem_.states[i].lower);
    }
  }
  for (int i = 0; i < static_cast<int>(problem_.path.size()); ++i) {
    watches_.push_back({.output = next(), .sign = 1, .path = i});
    if (problem_.path[i].comparison == Comparison::equal) {
      watches_.push_back({.output = next(), .sign = -1, .path = i});
    }
    outputs.push_back(scaled_gap(problem_.path[i]));
  }
  outputs_ = Matrix(samples + 1, next());
  return outputs;
}

void ConstraintMonitor::look(const Interval& interval, double offset, const Vector& states) {
  sample(interval, offset, states, outputs_[samples]);
}

void ConstraintMonitor::sample(const Interval& interval, double offset, const Vector& states,
                               double* outputs) {
  for (int i = 0; i < problem_.state_count(); ++i) {
    sizes_[i] = std::max(sizes_[i], std::abs(states[i]));
  }
  if (watches_.empty()) {
    return;
  }
  gaps_(interval, offset, states.data(), outputs);
  for (Watch& watch : watches_) {
    if (watch.state >= 0) {
      // The evaluator may have moved the state inside its bounds to make a constraint finite.
      const State& state = problem_.states[watch.state];
      outputs[watch.output] = states[watch.state] - (watch.sign > 0 ? state.upper : state.lower);
    }
    const double gap = watch.sign * outputs[watch.output];
    watch.peak.offer(std::isnan(gap) ? infinity : gap, interval.start + offset);
  }
}

void ConstraintMonitor::scan(const Interval& interval, Integrator& integrator) {
  // Steps are short enough that their ends give the sizes.
  for (int k = watches_.empty() ? samples - 1 : 0; k < samples; ++k) {
    const double fraction = k / (samples - 1.0);
    sample(interval, integrator.offset() + fraction * integrator.step_length(),
           integrator.unknowns_at(fraction), outputs_[k]);
  }
  for (const Watch& watch : watches_) {
    search(watch, interval, integrator);
  }
}

// Between samples a gap rises above them by no more than their second difference, whether its top
// is round or a kink. So only a few steps need the search.
void ConstraintMonitor::search(const Watch& watch, const Interval& interval,
                               Integrator& integrator) {
  const auto gap = [&](int k) { return watch.sign * outputs_[k][watch.output]; };
  double bend = 0;
  for (int k = 1; k + 1 < samples; ++k) {
    bend = std::max(bend, 2 * gap(k) - gap(k - 1) - gap(k + 1));
  }
  const double unit = watch.state < 0 ? 1 : divisor(watch.state);
  for (int k = 0; k < samples; ++k) {
    const int before = std::max(k - 1, 0);
    const int after = std::min(k + 1, samples - 1);
    if (gap(k) >= std::max(gap(before), gap(after)) &&
        gap(k) + bend > watch.peak.value + negligible_ * unit) {
      climb(before / (samples - 1.0), after / (samples - 1.0), [&](double fraction) {
        look(interval, integrator.offset() + fraction * integrator.step_length(),
             integrator.unknowns_at(fraction));
        return gap(samples);
      });
    }
  }
}

double ConstraintMonitor::divisor(int state) const {
  return std::max(problem_.states[state].scale, sizes_[state]);
}

void ConstraintMonitor::report(Violation& worst) const {
  for (const Watch& watch : watches_) {
    if (watch.state >= 0) {
      worst.offer(watch.peak.value / divisor(watch.state), watch.peak.time,
                  [&] { return bound_name(problem_.states[watch.state], watch.sign > 0); });
    } else {
      worst.offer(watch.peak.value, watch.peak.time,
                  [&] { return relation_name(problem_, "path", watch.path); });
    }
  }
}

} // namespace ocbench::referee
