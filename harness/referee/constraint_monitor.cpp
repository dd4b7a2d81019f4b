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

/// Both sides of each path constraint, and then the algebraic variables.
std::vector<Expression> path_sides(const Problem& problem) {
  std::vector<Expression> outputs;
  for (const Relation& relation : problem.path) {
    const Sides sides = sides_of(relation);
    outputs.insert(outputs.end(), {sides.reached, sides.wanted});
  }
  for (const Problem::Algebraic& algebraic : problem.algebraics) {
    outputs.push_back(Expression::control(algebraic.control));
  }
  return outputs;
}

} // namespace

ConstraintMonitor::ConstraintMonitor(const Problem& problem, const Vector& parameters,
                                     const ErrorScales& scales, double negligible)
    : problem_(problem), limits_(scales.path), relation_sizes_(problem.path.size()),
      side_values_(2 * problem.path.size() + problem.algebraics.size()),
      sides_(problem, parameters, problem.state_count(), path_sides(problem)) {
  const auto watch_bounds = [&](Watch watch, const VariableDivisors& divisors) {
    for (const int sign : {1, -1}) {
      if (std::isfinite(sign > 0 ? variable_of(watch).upper : variable_of(watch).lower)) {
        watch.sign = sign;
        watch.negligible = negligible * (sign > 0 ? divisors.upper : divisors.lower);
        watches_.push_back(watch);
      }
    }
  };
  for (int i = 0; i < problem.state_count(); ++i) {
    watch_bounds({.state = i}, scales.states[i]);
  }
  for (int i = 0; i < static_cast<int>(problem.algebraics.size()); ++i) {
    watch_bounds({.algebraic = i}, scales.controls[problem.algebraics[i].control]);
  }
  for (int i = 0; i < static_cast<int>(problem.path.size()); ++i) {
    for (const int sign : {1, -1}) {
      if (sides_of(problem.path[i]).sign != -sign) {
        watches_.push_back({.sign = sign, .path = i, .negligible = negligible});
      }
    }
  }
  gaps_ = Matrix(samples + 1, static_cast<int>(watches_.size()));
}

const Variable& ConstraintMonitor::variable_of(const Watch& watch) const {
  return watch.state >= 0 ? problem_.states[watch.state]
                          : problem_.controls[problem_.algebraics[watch.algebraic].control];
}

void ConstraintMonitor::check(const Interval& interval, double offset, const Vector& states) {
  sample(interval, offset, states, gaps_[samples]);
}

void ConstraintMonitor::sample(const Interval& interval, double offset, const Vector& states,
                               double* gaps) {
  if (!side_values_.empty()) {
    sides_(interval, offset, states.data(), side_values_.data());
  }
  for (Watch& watch : watches_) {
    Miss miss;
    double gap = 0;
    if (watch.path < 0) {
      const Variable& variable = variable_of(watch);
      miss = {watch.state >= 0 ? states[watch.state]
                               : side_values_[2 * limits_.size() + watch.algebraic],
              watch.sign > 0 ? variable.upper : variable.lower};
      gap = watch.sign * (miss.reached - miss.wanted);
    } else {
      miss = {side_values_[2 * watch.path], side_values_[2 * watch.path + 1]};
      gap = watch.sign * scaled_gap(miss, limits_[watch.path]);
      double& size = relation_sizes_[watch.path];
      size = std::max({size, std::abs(miss.reached), std::abs(miss.wanted)});
    }
    watch.peak.offer(std::isnan(gap) ? infinity : gap, interval.start + offset, miss);
    *gaps++ = gap;
  }
}

void ConstraintMonitor::scan(const Interval& interval, Integrator& integrator) {
  for (int k = 0; k < samples && !watches_.empty(); ++k) {
    const double fraction = k / (samples - 1.0);
    sample(interval, integrator.offset() + fraction * integrator.step_length(),
           integrator.unknowns_at(fraction), gaps_[k]);
  }
  for (int watch = 0; watch < gaps_.columns(); ++watch) {
    search(watch, interval, integrator);
  }
}

// Between samples a gap rises above them by no more than their second difference, whether its top
// is round or a kink. So only a few steps need the search.
void ConstraintMonitor::search(int watch, const Interval& interval, Integrator& integrator) {
  const auto gap = [&](int k) { return gaps_[k][watch]; };
  double bend = 0;
  for (int k = 1; k + 1 < samples; ++k) {
    bend = std::max(bend, 2 * gap(k) - gap(k - 1) - gap(k + 1));
  }
  for (int k = 0; k < samples; ++k) {
    const int before = std::max(k - 1, 0);
    const int after = std::min(k + 1, samples - 1);
    if (gap(k) >= std::max(gap(before), gap(after)) &&
        gap(k) + bend > watches_[watch].peak.value + watches_[watch].negligible) {
      climb(before / (samples - 1.0), after / (samples - 1.0), [&](double fraction) {
        check(interval, integrator.offset() + fraction * integrator.step_length(),
              integrator.unknowns_at(fraction));
        return gap(samples);
      });
    }
  }
}

void ConstraintMonitor::report(const ErrorScales& scales, Violation& worst) const {
  for (const Watch& watch : watches_) {
    if (watch.path < 0) {
      const VariableDivisors& divisors =
          watch.state >= 0 ? scales.states[watch.state]
                           : scales.controls[problem_.algebraics[watch.algebraic].control];
      worst.offer(watch.peak, watch.sign > 0 ? divisors.upper : divisors.lower,
                  [&] { return bound_name(variable_of(watch), watch.sign > 0); });
    } else {
      worst.offer(watch.peak, 1, [&] { return relation_name(problem_, "path", watch.path); });
    }
  }
}

} // namespace ocbench::referee
