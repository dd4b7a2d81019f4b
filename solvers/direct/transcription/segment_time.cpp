#include "direct/transcription/segment_time.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "direct/transcription/fixed_times.hpp"
#include "model/standard_form.hpp"

namespace ocbench::transcription {
namespace {

/// The shortest free duration, as a share of the guessed horizon.
constexpr double least_duration = 1e-9;
/// How far from a breakpoint its two nodes lie, as a share of the horizon and in roundings of the
/// time. It must exceed the error of a breakpoint, and stay far below any tolerance.
constexpr double margin_share = 2e-12;
constexpr double margin_roundings = 32;
/// The span of a segment that has no length. It only weighs that segment's barrier terms.
constexpr double instant_span = 1e-2;

void raise_lower(Variable& variable, double bound) {
  variable.lower = std::min(std::max(variable.lower, bound), variable.upper);
}

void reduce_upper(Variable& variable, double bound) {
  variable.upper = std::max(std::min(variable.upper, bound), variable.lower);
}

// A duration between two free times is a parameter of its own, since only a bound holds at every
// iterate, and a negative duration would run the dynamics backward.
Expression positive_duration(Segment& segment, double least, double guess, int first_parameter,
                             std::vector<Variable>& parameters) {
  const auto start = as_symbol(segment.start);
  const auto end = as_symbol(segment.end);
  if (start && start == end) {
    return 0;
  }
  if (start && end) {
    Expression duration = Expression::parameter(static_cast<int>(parameters.size()));
    segment.duration = first_parameter + static_cast<int>(parameters.size());
    parameters.push_back({"duration", least, infinity, std::max(guess, least)});
    segment.problem.terminal.push_back({segment.end - segment.start, Comparison::equal, duration});
    segment.multiplier_places.push_back(-1);
    segment.terminal_keys.emplace_back("the order of the phases");
    return duration;
  }
  if (end) {
    raise_lower(parameters[end->index], time_at(segment.start, {}) + least);
  } else if (start) {
    reduce_upper(parameters[start->index], time_at(segment.end, {}) - least);
  }
  return segment.end - segment.start;
}

/// Stops that the mesh could not tell apart become one, and those at an end go.
void place_stops(Segment& segment, double margin) {
  const double span = segment.span();
  const auto start = segment.start.constant();
  const auto end = segment.end.constant();
  if (!start || !end || *end - *start <= 2 * margin) {
    // Such a segment has fixed times only at an end.
    segment.stops.clear();
    for (Reading& reading : segment.readings) {
      reading.time = reading.time == start ? 0 : span;
    }
    return;
  }
  const double rate = span / (*end - *start - 2 * margin);
  const auto own_time = [&](double time) { return (time - *start - margin) * rate; };
  segment.jump_length = 2 * margin * rate;
  const double apart = 4 * segment.jump_length;
  std::vector<Segment::Stop> stops;
  for (const Segment::Stop& stop : segment.stops) {
    const double time = own_time(stop.real_time);
    if (!stops.empty() && time - stops.back().time < apart) {
      stops.back().jump = stops.back().jump || stop.jump;
    } else if (time >= apart && time <= span - apart) {
      stops.push_back({time, stop.real_time, stop.jump});
    }
  }
  segment.stops = std::move(stops);
  for (Reading& reading : segment.readings) {
    const double time = own_time(reading.time);
    reading.time = time > span - apart ? span : std::max(time, 0.0);
  }
  if (segment.stops.empty()) {
    segment.jump_length = 0;
  }
}

// The model is evaluated a margin inside both ends, where it has its one-sided limits.
void rescale_time(Segment& segment, const Expression& duration, double margin) {
  const double span = segment.span();
  const Expression real_time =
      segment.start + margin + (duration - 2 * margin) / span * Expression::time();
  const auto in_own_time = [&](Symbol symbol) {
    return symbol.kind == SymbolKind::time ? std::optional(real_time) : std::nullopt;
  };
  Problem& problem = segment.problem;
  problem = substituted(std::move(problem), in_own_time);
  segment.measured = substitute(segment.measured, in_own_time);
  const Expression pace = duration / span;
  for (State& state : problem.states) {
    state.rate = pace * state.rate;
  }
  problem.running_cost = pace * problem.running_cost;
}

} // namespace

std::vector<Variable> move_to_own_times(SegmentedProblem& problem, const Vector& boundaries,
                                        Vector guesses) {
  for (int i = 0; i < static_cast<int>(boundaries.size()); ++i) {
    if (const auto symbol = as_symbol(phase_boundary(*problem.form, i))) {
      guesses[symbol->index] = boundaries[i];
    }
  }
  std::vector<Variable> parameters = problem.shared().parameters;
  for (std::size_t i = 0; i < parameters.size(); ++i) {
    parameters[i].guess = guesses[i];
  }
  for (const SegmentedProblem::Window& window : problem.windows) {
    raise_lower(parameters[window.parameter], window.lower);
    reduce_upper(parameters[window.parameter], window.upper);
  }

  const double horizon = boundaries.back() - boundaries.front();
  const double rounding = std::numeric_limits<double>::epsilon() *
                          std::max(std::abs(boundaries.front()), std::abs(boundaries.back()));
  const double even_share =
      1.0 / static_cast<double>(std::ranges::count(problem.segments, false, &Segment::instant));
  for (Segment& segment : problem.segments) {
    const double guess = time_at(segment.end, guesses) - time_at(segment.start, guesses);
    // A segment that is guessed to be short may grow, so half of the span is shared out evenly.
    const double share = horizon > 0 ? guess / horizon : even_share;
    segment.problem.final_time = segment.instant ? instant_span : (share + even_share) / 2;
    const bool may_switch =
        !segment.stops.empty() || !is_plain(problem.form->phases[segment.phase].problem);
    const double margin =
        may_switch ? std::max(margin_share * horizon, margin_roundings * rounding) : 0;
    place_stops(segment, margin);
    const Expression duration = segment.instant
                                    ? 0
                                    : positive_duration(segment, least_duration * horizon, guess,
                                                        problem.first_parameter(), parameters);
    rescale_time(segment, duration, margin);
  }
  return parameters;
}

} // namespace ocbench::transcription
