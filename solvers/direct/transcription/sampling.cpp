#include "direct/transcription/sampling.hpp"

#include <algorithm>
#include <cmath>

#include "direct/transcription/transfer.hpp"

namespace ocbench::transcription {
namespace {

/// At first a control may stray from its curve by this multiple of the tolerance, in its units.
/// That will do unless it must keep a constraint.
constexpr double first_deviation = 200;
constexpr int most_tries = 6;
/// An interval whose errors are too large gets parts enough to bring them to this share of what is
/// allowed, but at most so many times the parts that it had.
constexpr double aimed_share = 0.7;
constexpr double most_multiplication = 30;
/// A violation inside an interval may take this share, and the drift may add the rest.
constexpr double near_limit = 0.85;
/// Bounds the size of the trajectory.
constexpr double most_rows = 5e5;

bool is_stated_control(const Segment& segment, int control) {
  const auto found = std::ranges::find(segment.algebraics, control, &Segment::Algebraic::control);
  return found == segment.algebraics.end() || found->is_control;
}

/// For each interval, the parts after which no control is further than `deviation` from its curve.
Vector parts_for(const Segment& segment, const Arc& arc, const Units::OfSegment& units,
                 double deviation) {
  Vector parts;
  for (int k = 0; k < arc.steps(); ++k) {
    double bend = 0;
    for (int i = segment.states(); i < segment.width(); ++i) {
      if (is_stated_control(segment, i - segment.states())) {
        const double own =
            std::max(std::abs(arc.bends[k][i]), std::abs(arc.bends[k][segment.width() + i]));
        bend = std::max(bend, own / units.variables[i].motion);
      }
    }
    parts.push_back(std::sqrt(bend / 4 / deviation));
  }
  return parts;
}

/// No part may be so short that it would pass for a jump.
std::vector<int> whole_parts(const Segment& segment, const Arc& arc, const Vector& wanted,
                             double most) {
  std::vector<int> parts;
  for (int k = 0; k < arc.steps(); ++k) {
    const double count =
        std::min({std::ceil(wanted[k]), most, arc.length(k) / (4 * segment.jump_length)});
    parts.push_back(std::max(1, static_cast<int>(count)));
  }
  return parts;
}

/// A chord's error falls with the square of its length. Where a constraint is broken inside an
/// interval, only that one gets more parts. Drift has no one cause, and gives all of them more.
void add_parts(const ErrorEstimate& found, const Drift& allowed,
               const std::vector<std::vector<int>>& parts, std::vector<Vector>& wanted) {
  const auto factor = [](double excess) {
    return excess > 1 ? std::min(std::sqrt(excess / aimed_share), most_multiplication) : 1;
  };
  const double amplified = found.drift.violation - std::ranges::max(found.violations);
  const double for_drift =
      factor(std::max({found.drift.cost / allowed.cost, found.drift.states / allowed.states,
                       amplified / (allowed.violation * (1 - near_limit))}));
  auto violation = found.violations.begin();
  for (std::size_t s = 0; s < parts.size(); ++s) {
    for (std::size_t k = 0; k < parts[s].size(); violation += parts[s][k++]) {
      const double worst = *std::max_element(violation, violation + parts[s][k]);
      const double for_violation = factor(worst / (near_limit * allowed.violation));
      wanted[s][k] =
          std::max(wanted[s][k] * for_drift, for_violation > 1 ? parts[s][k] * for_violation : 0);
    }
  }
}

// A chord misses the area under its curve, and such errors would add up in the states. Raising the
// rows by two thirds of each chord's bulge leaves only errors of the next order.
void keep_mean_controls(const Segment& segment, const Arc& curved, const std::vector<int>& parts,
                        bool determined, const Units::OfSegment& units, double tolerance,
                        Arc& arc) {
  for (int i = segment.states(); i < segment.width(); ++i) {
    if (!is_stated_control(segment, i - segment.states()) ||
        segment.is_algebraic(i - segment.states()) != determined) {
      continue;
    }
    const Variable& control = segment.variable(i);
    const double room = determined ? aimed_share * tolerance : 0;
    double last_length = 0;
    double last_area = 0;
    const auto raise = [&](int row, double length, double area) {
      double& value = arc.values[row][i];
      // A determined control may be just beyond a bound, and moving it back would break its
      // equality. Further out it is moved back, and the replay sees that equality's error.
      value = std::clamp(
          value + (last_area + area) / (last_length + length),
          std::clamp(value, control.lower - room * units.variables[i].lower, control.lower),
          std::clamp(value, control.upper, control.upper + room * units.variables[i].upper));
      last_length = length;
      last_area = area;
    };
    int row = 0;
    for (int k = 0; k < curved.steps(); ++k) {
      const double length = curved.length(k) / parts[k];
      const double a = curved.bends[k][i];
      const double b = curved.bends[k][segment.width() + i];
      for (int part = 0; part < parts[k]; ++part) {
        // Half of the cubic's second derivative, with its sign reversed.
        const double bend = 2 * a - b + 3 * (b - a) * (part + 0.5) / parts[k];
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
                               Replay& rows, ErrorEstimator& judge, const Units& units,
                               double tolerance, const Drift& allowed) {
  const double most_parts = std::max(1.0, most_rows / extremal.steps());
  const std::size_t count = problem.segments.size();
  std::vector<Vector> wanted;
  for (std::size_t s = 0; s < count; ++s) {
    wanted.push_back(parts_for(problem.segments[s], extremal.arcs[s], units.segments[s],
                               first_deviation * tolerance));
  }
  for (int tries = 1;; ++tries) {
    Sampled sampled{{.cost = extremal.cost}, {}};
    std::vector<Arc>& arcs = sampled.extremal.arcs;
    std::vector<std::vector<int>> parts;
    for (std::size_t s = 0; s < count; ++s) {
      parts.push_back(whole_parts(problem.segments[s], extremal.arcs[s], wanted[s], most_parts));
      arcs.push_back(subdivided(extremal.arcs[s], parts[s]));
      keep_mean_controls(problem.segments[s], extremal.arcs[s], parts[s], false, units.segments[s],
                         tolerance, arcs[s]);
    }
    rows.follow(sampled.extremal, units, tolerance);
    for (std::size_t s = 0; s < count; ++s) {
      integrate_new_rows(rows.integrator(s), problem.segments[s], parts[s], arcs[s]);
      keep_mean_controls(problem.segments[s], extremal.arcs[s], parts[s], true, units.segments[s],
                         tolerance, arcs[s]);
    }
    const ErrorEstimate found = judge.without_gaps(sampled.extremal, units, tolerance);
    sampled.drift = found.drift;
    const double excess = std::max(sampled.drift.cost / allowed.cost,
                                   sampled.drift.constraints() / allowed.constraints());
    if (excess <= 1 || tries == most_tries || excess == infinity) {
      return sampled;
    }
    add_parts(found, allowed, parts, wanted);
  }
}

} // namespace ocbench::transcription
