#include "direct/transcription/units.hpp"

#include <algorithm>
#include <cmath>

#include "direct/transcription/answer.hpp"

namespace ocbench::transcription {
namespace {

/// Each state's and control's largest size, or its scale if that is larger and not above the one
/// that the problem states.
Vector own_sizes(const SegmentedProblem& problem, const Extremal& extremal, const Scales& scales) {
  Vector sizes(problem.quantity_count);
  for (std::size_t s = 0; s < problem.segments.size(); ++s) {
    const Segment& segment = problem.segments[s];
    const Matrix& values = extremal.arcs[s].values;
    for (int column = 0; column < segment.width(); ++column) {
      const int quantity = segment.quantities[column];
      double size = std::min(segment.variable(column).scale, scales.quantities[quantity]);
      for (int k = 0; k < values.rows() && !segment.instant; ++k) {
        size = std::max(size, std::abs(values[k][column]));
      }
      sizes[quantity] = std::max(sizes[quantity], size);
    }
  }
  return sizes;
}

Units::OfSegment units_of(const Segment& segment, const ErrorScales& referee, const Vector& sizes,
                          const Scales::OfSegment& scales, bool ends_phase) {
  Units::OfSegment units;
  for (int column = 0; column < segment.width(); ++column) {
    const double size = sizes[segment.quantities[column]];
    const std::size_t control = column - segment.states();
    VariableDivisors divisors{size, size, size, size};
    if (column < segment.states() || control < referee.controls.size()) {
      const auto& own =
          column < segment.states() ? referee.states[column] : referee.controls[control];
      divisors = {std::min(size, own.ends), std::min(size, own.lower), std::min(size, own.upper),
                  std::min(size, own.motion)};
    }
    units.variables.push_back(divisors);
    if (column < segment.states()) {
      units.states.push_back(divisors.motion);
    }
  }
  // A segment's relations begin with its phase's.
  for (std::size_t i = 0; i < scales.path.size(); ++i) {
    const bool known = !segment.instant && i < referee.path.size();
    units.path.push_back({scales.path[i], known ? referee.path[i] : DivisorLimits()});
  }
  const std::size_t finals = scales.terminal.size() - segment.problem.terminal.size();
  for (std::size_t i = 0; i < segment.problem.terminal.size(); ++i) {
    const bool known = ends_phase && i < referee.terminal.size();
    units.terminal.push_back(
        {scales.terminal[finals + i], known ? referee.terminal[i] : DivisorLimits()});
  }
  return units;
}

} // namespace

double Units::OfRelation::error(const double* sides) const {
  return (sides[0] - sides[1]) /
         std::min(most, limits(std::max(std::abs(sides[0]), std::abs(sides[1]))));
}

UnitFinder::UnitFinder(const SegmentedProblem& problem) : problem_(problem) {
  scalers_.reserve(problem.form->phases.size());
  for (const NormalPhase& phase : problem.form->phases) {
    scalers_.emplace_back(phase.problem);
  }
}

Units UnitFinder::operator()(const Extremal& extremal, const Scales& scales, double tolerance) {
  const std::vector<Segment>& segments = problem_.segments;
  const Vector sizes = own_sizes(problem_, extremal, scales);
  Units units;
  double referee_cost = 0;
  for (std::size_t first = 0, last = 0; first < segments.size(); first = last) {
    while (last < segments.size() && segments[last].phase == segments[first].phase) {
      ++last;
    }
    const ErrorScales referee =
        scalers_[segments[first].phase](rows_of(problem_, extremal, first, last), tolerance);
    referee_cost = std::max(referee_cost, referee.cost(extremal.cost));
    for (std::size_t s = first; s < last; ++s) {
      units.segments.push_back(
          units_of(segments[s], referee, sizes, scales.segments[s], s + 1 == last));
    }
  }
  units.most_cost = referee_cost;
  units.cost = std::min(referee_cost, cost_unit(problem_.shared(), scales, extremal.cost));
  return units;
}

} // namespace ocbench::transcription
