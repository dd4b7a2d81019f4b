#include "direct/transcription/sampling.hpp"

#include <algorithm>

#include "direct/transcription/transfer.hpp"

namespace ocbench::transcription {
namespace {

/// At first a control may stray from its curve by this multiple of the tolerance, in its units.
/// That will do unless it must keep a constraint.
constexpr double first_deviation = 200;
constexpr int most_tries = 6;
/// The deviation falls by at most this factor in a try, and must bring a gain of at least the next.
constexpr double most_tightening = 1e3;
constexpr double least_gain = 1.3;
/// Bounds the size of the trajectory.
constexpr double most_rows = 5e5;

/// For each interval, the parts after which no control is further than `deviation` from its curve.
std::vector<int> parts_for(const Segment& segment, const Arc& arc, const Units::OfSegment& units,
                           double deviation, double most_parts) {
  std::vector<int> parts;
  for (int k = 0; k < arc.steps(); ++k) {
    double bulge = 0;
    for (int i = segment.states(); i < segment.width(); ++i) {
      if (!segment.is_algebraic(i - segment.states())) {
        bulge = std::max(bulge, std::abs(arc.bends[k][i]) / 4 / units.variables[i].motion);
      }
    }
    // No part may be so short that it would pass for a jump.
    const double most = std::min(most_parts, arc.length(k) / (4 * segment.jump_length));
    parts.push_back(
        std::max(1, static_cast<int>(std::min(std::ceil(std::sqrt(bulge / deviation)), most))));
  }
  return parts;
}

// A chord misses the area under its curve, and such errors would add up in the states. Raising the
// rows by two thirds of each chord's bulge leaves only errors of the next order.
void keep_mean_controls(const Segment& segment, const Arc& curved, const std::vector<int>& parts,
                        Arc& arc) {
  for (int i = segment.states(); i < segment.width(); ++i) {
    const Variable& control = segment.variable(i);
    double last_length = 0;
    double last_area = 0;
    const auto raise = [&](int row, double length, double area) {
      double& value = arc.values[row][i];
      value = std::clamp(value + (last_area + area) / (last_length + length), control.lower,
                         control.upper);
      last_length = length;
      last_area = area;
    };
    int row = 0;
    for (int k = 0; k < curved.steps(); ++k) {
      const double length = curved.length(k) / parts[k];
      const double bend = (curved.bends[k][i] + curved.bends[k][segment.width() + i]) / 2;
      for (int part = 0; part < parts[k]; ++part) {
        raise(row++, length, length * bend / (6.0 * parts[k] * parts[k]));
      }
    }
    raise(row, 0, 0);
  }
}

void integrate_new_rows(IntervalIntegrator& integrator, const Segment& segment,
                        const std::vector<int>& parts, Arc& arc) {
  int row = 0;
  for (const int count : parts) {
    for (int part = 1; part < count; ++part, ++row) {
      const Vector& values = integrator.from_states(row, arc.values[row]).values;
      if (std::isfinite(max_norm(values))) {
        std::copy_n(values.begin(), segment.width(), arc.values[row + 1]);
      }
    }
    ++row;
  }
}

} // namespace

Sampled with_straight_controls(const SegmentedProblem& problem, const Extremal& extremal,
                               ErrorEstimator& estimator, const Units& units, double tolerance,
                               const Drift& allowed) {
  const double most_parts = std::max(1.0, most_rows / extremal.steps());
  double deviation = first_deviation * tolerance;
  double last_excess = infinity;
  for (int tries = 1;; ++tries) {
    Sampled sampled{{.cost = extremal.cost}, {}};
    std::vector<std::vector<int>> parts;
    for (std::size_t s = 0; s < extremal.arcs.size(); ++s) {
      const Arc& arc = extremal.arcs[s];
      parts.push_back(
          parts_for(problem.segments[s], arc, units.segments[s], deviation, most_parts));
      sampled.extremal.arcs.push_back(subdivided(arc, parts.back()));
      keep_mean_controls(problem.segments[s], arc, parts.back(), sampled.extremal.arcs.back());
    }
    estimator.replay().follow(sampled.extremal, units, tolerance);
    for (std::size_t s = 0; s < extremal.arcs.size(); ++s) {
      integrate_new_rows(estimator.replay().integrator(s), problem.segments[s], parts[s],
                         sampled.extremal.arcs[s]);
    }
    sampled.drift = estimator.drift(sampled.extremal, units, tolerance);
    const double excess = std::max(sampled.drift.cost / allowed.cost,
                                   sampled.drift.constraints() / allowed.constraints());
    if (excess <= 1 || tries == most_tries || !(excess * least_gain < last_excess)) {
      return sampled;
    }
    deviation /= std::min(1.3 * excess, most_tightening);
    last_excess = excess;
  }
}

} // namespace ocbench::transcription
