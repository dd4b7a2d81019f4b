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

/// The limits of all relations at a point in time, as Segment::multiplier_places counts them.
std::vector<DivisorLimits> in_order_of_multipliers(const NormalForm& form,
                                                   const ChainScales& scales) {
  std::vector<DivisorLimits> limits;
  const auto append = [&](const std::vector<DivisorLimits>& more) {
    limits.insert(limits.end(), more.begin(), more.end());
  };
  for (int i = 0; i < form.phase_count(); ++i) {
    for (const State& state : form.phases[i].problem.states) {
      limits.resize(limits.size() + (state.final ? 1 : 0));
    }
    append(scales.phases[i].terminal);
  }
  append(scales.initial);
  std::ranges::for_each(scales.inner, append);
  return limits;
}

Units::OfSegment units_of(const Segment& segment, const ErrorScales& referee,
                          const std::vector<DivisorLimits>& relations, const Vector& sizes,
                          const Scales::OfSegment& scales) {
  Units::OfSegment units{.stiffness = scales.stiffness};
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
  for (std::size_t i = finals; i < scales.terminal.size(); ++i) {
    const int place = i < segment.multiplier_places.size() ? segment.multiplier_places[i] : -1;
    units.terminal.push_back({scales.terminal[i], place < 0 ? DivisorLimits() : relations[place]});
  }
  return units;
}

} // namespace

double Units::OfRelation::error(const double* sides) const {
  return (sides[0] - sides[1]) /
         std::min(most, limits(std::max(std::abs(sides[0]), std::abs(sides[1]))));
}

UnitFinder::UnitFinder(const SegmentedProblem& problem)
    : problem_(problem), scaler_(*problem.form) {}

Units UnitFinder::operator()(const Extremal& extremal, const Scales& scales, double tolerance) {
  const std::vector<Segment>& segments = problem_.segments;
  const ChainScales referee = scaler_(phase_rows(problem_, extremal), tolerance);
  const std::vector<DivisorLimits> relations = in_order_of_multipliers(*problem_.form, referee);
  const Vector sizes = own_sizes(problem_, extremal, scales);
  Units units;
  for (std::size_t s = 0; s < segments.size(); ++s) {
    units.segments.push_back(units_of(segments[s], referee.phases[segments[s].phase], relations,
                                      sizes, scales.segments[s]));
  }
  const double referee_cost = referee.phases[0].cost(extremal.cost);
  units.most_cost = referee_cost;
  units.cost = std::min(referee_cost, cost_unit(problem_.shared(), scales, extremal.cost));
  return units;
}

} // namespace ocbench::transcription
