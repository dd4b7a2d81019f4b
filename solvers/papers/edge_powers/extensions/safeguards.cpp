#include "papers/edge_powers/extensions/safeguards.hpp"

#include <algorithm>
#include <cmath>

namespace ocbench::edge_powers {
namespace {

/// A value this near a bound, in its own units, and pushed towards it, counts as on it. Otherwise
/// an inexact search can creep up to the bound for ever in steps that gain nothing.
constexpr double bound_margin = 1e-7;

double unit_of(const Variable& variable, double largest_guess) {
  return variable.scale != 1 || !std::isfinite(largest_guess) ? variable.scale
                                                              : std::max(1.0, largest_guess);
}

} // namespace

Vector scaling_units(const Problem& problem, const Trajectory& guess, Progress& progress) {
  Vector units;
  for (int j = 0; j < problem.control_count(); ++j) {
    double largest = 0;
    for (int node = 0; node < guess.rows(); ++node) {
      largest = std::max(largest, std::abs(guess.controls[node][j]));
    }
    units.push_back(unit_of(problem.controls[j], largest));
  }
  for (int j = 0; j < problem.parameter_count(); ++j) {
    units.push_back(unit_of(problem.parameters[j], std::abs(guess.parameters[j])));
  }
  if (std::any_of(units.begin(), units.end(), [](double unit) { return unit != 1; })) {
    progress.note_extension("scaling");
  }
  return units;
}

double RelaxedRules::step_length(double best) {
  if (relaxation_ < 1) {
    progress_.note_extension("under-relaxation");
  }
  return relaxation_ * best;
}

const Vector& SafeguardedRules::point_to_saturate(const Estimate& current) {
  for (const Component part : space_.components()) {
    const double margin = bound_margin * std::min(part.unit, part.upper - part.lower);
    for (int i = part.start; i < part.end(); ++i) {
      const double value = current.point[i];
      const bool near_lower = value <= part.lower + margin && current.derivative[i] > 0;
      const bool near_upper = value >= part.upper - margin && current.derivative[i] < 0;
      point_[i] = near_lower ? part.lower : near_upper ? part.upper : value;
    }
  }
  if (point_ != current.point) {
    progress_.note_extension("bound-margin");
  }
  return point_;
}

bool SafeguardedRules::accepts_update(const Denominators& denominators) {
  const bool positive = denominators.sy > 0 && denominators.yhy > 0;
  if (!positive && StepRules::accepts_update(denominators)) {
    progress_.note_extension("skipped-update");
  }
  return positive;
}

} // namespace ocbench::edge_powers
