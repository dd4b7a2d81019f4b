#include "direct/transcription/staged_program.hpp"

#include <algorithm>
#include <cmath>
#include <tuple>

namespace ocbench::transcription {
namespace {

/// The share of a terminal constraint.
constexpr double whole = 1;
/// A link is weighted as an interval of this length would be. Under a penalty, a longer one lets
/// the segments drift further apart.
constexpr double link_share = 0.02;

/// Below the first share of its scale a cost is taken to be zero, and its errors count against the
/// second. They never count against less than the third, which rounding could not meet.
constexpr double vanishing_cost = 1e-6;
constexpr double unit_of_vanishing_cost = 1e-2;
constexpr double least_cost_unit = 1e-4;

using Bounds = std::optional<std::pair<double, double>>;

Bounds unbounded_if(bool condition) {
  return condition ? Bounds({-infinity, infinity}) : std::nullopt;
}

Bounds fixed_at(const std::optional<double>& value) {
  return value ? Bounds({*value, *value}) : std::nullopt;
}

/// Appends the members of a series from `from` up to `to`, with other bounds if those are given.
void append_range(std::vector<Series>& list, Series series, int from, int to,
                  const Bounds& bounds = {}) {
  series.first += from;
  series.shares += from;
  series.count = to - from;
  std::tie(series.lower, series.upper) = bounds.value_or(std::pair(series.lower, series.upper));
  if (series.count > 0) {
    list.push_back(series);
  }
}

/// Appends a series over the nodes, with other bounds at an end where those are given.
void append_with_ends(std::vector<Series>& list, const Series& series, const Bounds& at_start,
                      const Bounds& at_end) {
  const int from = at_start ? 1 : 0;
  const int to = series.count - (at_end ? 1 : 0);
  append_range(list, series, 0, from, at_start);
  append_range(list, series, from, to);
  append_range(list, series, to, series.count, at_end);
}

/// Appends a series over the intervals, with other bounds at the jumps if those are given.
void append_with_jumps(std::vector<Series>& list, const Series& series,
                       const MeshedSegment& segment, const Bounds& at_jumps) {
  int from = 0;
  for (std::size_t i = 0; at_jumps && i < segment.jumps.size(); ++i) {
    const int jump = segment.jumps[i];
    append_range(list, series, from, jump);
    append_range(list, series, jump, jump + 1, at_jumps);
    from = jump + 1;
  }
  append_range(list, series, from, series.count);
}

Series bounded(int first, int count, const Variable& variable, double scale, const double* shares,
               double relaxation) {
  const double room = relaxation * scale;
  return {first, count, variable.lower - room, variable.upper + room, scale, shares};
}

Series constrained(int first, int count, const Constraint& constraint, double scale,
                   const double* shares, double relaxation) {
  if (constraint.equality) {
    return {first, count, 0, 0, scale, shares};
  }
  return {first, count, -infinity, relaxation * std::min(scale, 1.0), scale, shares};
}

double relaxation_of(const MeshedSegment& segment, int state, double relaxation) {
  return std::ranges::count(segment.scales.exact_bounds, state) > 0 ? 0 : relaxation;
}

Bounds fixed_anywhere_if(bool condition, const Variable& variable) {
  return condition ? fixed_at(std::clamp(0.0, variable.lower, variable.upper)) : std::nullopt;
}

} // namespace

StagedProgram::StagedProgram(Formulations& formulations, const Meshes& meshes, Scales scales,
                             double relaxation)
    : scales_(std::move(scales)), steps_(step_count(meshes)) {
  segments_.reserve(formulations.size());
  std::size_t inputs = 0;
  std::size_t outputs = 0;
  for (std::size_t s = 0; s < formulations.size(); ++s) {
    MeshedSegment& segment = segments_.emplace_back(formulations[s], meshes[s], scales_.segments[s],
                                                    s > 0 ? &segments_.back() : nullptr);
    lay_out_variables(segment, relaxation);
    lay_out_rows(segment, relaxation);
    linear_quadratic_ = linear_quadratic_ && segment.form.linear_quadratic;
    constant_cost_ += segment.constant_cost;
    for (Part* part : {&segment.links, &segment.intervals, &segment.path, &segment.end}) {
      if (part->count > 0) {
        parts_.push_back(part);
        inputs = std::max<std::size_t>(inputs, part->block->values.input_count());
        outputs = std::max<std::size_t>(outputs, part->block->values.output_count());
      }
    }
  }
  inputs_.resize(batch * inputs);
  outputs_.resize(batch * outputs);
}

double cost_unit(const Problem& problem, const Scales& scales, double cost) {
  const bool vanishes = std::abs(cost) < vanishing_cost * scales.cost;
  const double least = (vanishes ? unit_of_vanishing_cost : least_cost_unit) * scales.cost;
  return std::min(std::max(std::abs(cost), std::min(problem.cost_scale, least)),
                  scales.most_cost_unit);
}

double StagedProgram::cost_unit(double cost) const {
  return transcription::cost_unit(segments_[0].form.problem, scales_, cost);
}

void StagedProgram::lay_out_variables(const MeshedSegment& segment, double relaxation) {
  const Formulation& form = segment.form;
  const auto series_of = [&](int column, int first, int count, const double* shares) {
    return bounded(first, count, form.segment.variable(column), segment.scales.variables[column],
                   shares, column < form.states ? relaxation_of(segment, column, relaxation) : 0);
  };
  for (int column = 0; column < form.width(); ++column) {
    const Series series =
        series_of(column, segment.variable(column, 0), segment.nodes(), segment.node_shares.data());
    if (column < form.states) {
      // A final value is a terminal row, so the bounds say nothing more there.
      const State& state = form.problem.states[column];
      append_with_ends(variable_series_, series, fixed_at(state.initial),
                       unbounded_if(state.final.has_value()));
    } else {
      append_with_ends(
          variable_series_, series, {},
          fixed_anywhere_if(form.last_controls_unused(), form.segment.variable(column)));
    }
  }
  // A parameter's share is the segment's span, which is where its mesh ends.
  for (int column = form.width(); column < form.segment.columns(); ++column) {
    variable_series_.push_back(
        series_of(column, segment.variable(column, 0), 1, &segment.mesh.back()));
  }
  int index = 0;
  for (const auto* points : {&form.inner_controls, &form.inner_states}) {
    for (const InnerPoint& point : *points) {
      append_with_jumps(
          variable_series_,
          series_of(point.column, segment.inner_variable(index++, 0), segment.steps(),
                    segment.interval_shares.data()),
          segment,
          fixed_anywhere_if(form.is_bezier_point(point), form.segment.variable(point.column)));
    }
  }
}

void StagedProgram::lay_out_rows(const MeshedSegment& segment, double relaxation) {
  const Formulation& form = segment.form;
  const Scales::OfSegment& scales = segment.scales;
  for (int i = 0; i < form.links.rows; ++i) {
    const double scale = scales.variables[form.segment.column_of(form.segment.links[i].target)];
    row_series_.push_back({segment.links.row(i, 0), 1, 0, 0, scale, &link_share, true});
  }
  const int steps = segment.steps();
  const double* shares = segment.interval_shares.data();
  int row = 0;
  for (; row < form.defects(); ++row) {
    row_series_.push_back({segment.intervals.row(row, 0), steps, 0, 0,
                           scales.variables[row % form.states], shares, true});
  }
  for (const InnerPoint& point : form.inner_rows) {
    const int first = segment.intervals.row(row++, 0);
    const int i = point.column - form.segment.columns();
    if (i < 0) {
      row_series_.push_back(bounded(first, steps, form.problem.states[point.column],
                                    scales.variables[point.column], shares,
                                    relaxation_of(segment, point.column, relaxation)));
    } else {
      // Inside a jump the controls of one side would meet the model of the other.
      append_with_jumps(row_series_,
                        constrained(first, steps, form.path[i], scales.path[i], shares, relaxation),
                        segment, unbounded_if(!form.segment.is_equation(i)));
    }
  }
  for (int i = 0; i < form.node.rows; ++i) {
    append_with_ends(row_series_,
                     constrained(segment.path.row(i, 0), segment.nodes(), form.path[i],
                                 scales.path[i], segment.node_shares.data(), relaxation),
                     unbounded_if(form.settled_at_start[i]), unbounded_if(form.settled_at_end[i]));
  }
  for (int i = 0; i < form.end.rows; ++i) {
    row_series_.push_back(constrained(segment.end.row(i, 0), 1, form.terminal[i],
                                      scales.terminal[i], &whole, relaxation));
  }
}

} // namespace ocbench::transcription
