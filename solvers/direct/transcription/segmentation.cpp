#include "direct/transcription/segmentation.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include <fmt/format.h>

#include "direct/transcription/segment_time.hpp"
#include "expression/meter.hpp"
#include "model/guess.hpp"
#include "model/standard_form.hpp"
#include "model/switches.hpp"

namespace ocbench::transcription {
namespace {

using Expressions = std::vector<Expression>;

Expressions with_states(const Expressions& expressions, const Expressions& states,
                        const Expression& time) {
  return substitute(expressions, [&](Symbol symbol) -> std::optional<Expression> {
    if (symbol.kind == SymbolKind::time) {
      return time;
    }
    return symbol.kind == SymbolKind::state ? std::optional(states[symbol.index]) : std::nullopt;
  });
}

/// Builds the segments in real time, and with all the parameters in each.
class Segmenter {
public:
  Segmenter(SegmentedProblem& result, const FixedTimes& times)
      : form_(*result.form), segments_(result.segments), times_(times) {
    for (int i = 0; i < result.shared().state_count(); ++i) {
      unchanged_.push_back(Expression::state(i));
    }
    first_places_.push_back(0);
    for (const NormalPhase& phase : form_.phases) {
      first_places_.push_back(first_places_.back() +
                              static_cast<int>(terminal_constraints(phase.problem).size()));
    }
    next_place_ = first_places_.back();
    add_instant();
    for (int phase = 0; phase < form_.phase_count(); ++phase) {
      add_phase(phase);
    }
  }

private:
  Segment& open(int phase, const Expression& start, const Expression& end) {
    const Problem& source = form_.phases[phase].problem;
    Segment segment{.phase = phase, .start = start, .end = end};
    Problem& problem = segment.problem;
    problem.states = source.states;
    problem.controls = source.controls;
    problem.running_cost = source.running_cost;
    problem.path = source.path;
    problem.cost_scale = source.cost_scale;
    for (const Problem::Algebraic& algebraic : source.algebraics) {
      segment.algebraics.push_back({algebraic.control, static_cast<int>(problem.path.size())});
      problem.path.push_back(algebraic.equation);
    }
    for (int i = 0; i < problem.state_count(); ++i) {
      State& state = problem.states[i];
      state.guess = state.initial_expression = std::nullopt;
      state.final.reset();
      if (segments_.empty()) {
        continue;
      }
      // A fixed initial value stays a fixed variable, which needs no room inside its bounds.
      const Segment& before = segments_.back();
      const bool kept = before.instant && as_symbol(next_states_[i]) == as_symbol(unchanged_[i]);
      state.initial = kept ? before.problem.states[i].initial : std::nullopt;
      if (!state.initial) {
        segment.links.push_back({{SymbolKind::state, i}, next_states_[i]});
      }
    }
    for (Variable& control : problem.controls) {
      control.guess.reset();
    }
    segment.continues =
        !segments_.empty() && !segments_.back().instant && segments_.back().phase == phase;
    segment.has_jumping_rates = !hold_switches(stage_expressions(source), 0, 0).switches.empty();
    next_states_ = unchanged_;
    return segments_.emplace_back(std::move(segment));
  }

  /// Each of the next three applies to the end of the last segment.
  Expression at_end(const Expression& expression) const {
    return with_states({expression}, next_states_, segments_.back().end)[0];
  }

  void add_relation(const Relation& relation, std::string key, int place) {
    Segment& segment = segments_.back();
    segment.problem.terminal.push_back(
        {at_end(relation.left), relation.comparison, at_end(relation.right)});
    segment.multiplier_places.push_back(place);
    segment.terminal_keys.push_back(std::move(key));
  }

  void add_cost_and_jump(const Expression& cost, const Expressions& jump) {
    Problem& problem = segments_.back().problem;
    problem.terminal_cost = problem.terminal_cost + at_end(cost);
    if (!jump.empty()) {
      next_states_ = with_states(jump, next_states_, segments_.back().end);
    }
  }

  /// Takes the readings and the inner times that the last segment has reached.
  void add_point_terms(double until) {
    Segment& segment = segments_.back();
    const auto is_due = [&](double time) {
      return time <= until && phase_at(times_.boundaries, time) == segment.phase;
    };
    for (; next_reading_ < form_.readings.size() && is_due(form_.readings[next_reading_].time);
         ++next_reading_) {
      const Reading& reading = form_.readings[next_reading_];
      const Expressions& measured = form_.phases[segment.phase].measured;
      if (segment.instant) {
        add_cost_and_jump(reading.weight * pow(measured[reading.quantity] - reading.value, 2), {});
      } else {
        segment.measured = measured;
        segment.readings.push_back(reading);
      }
    }
    for (; next_inner_ < form_.inner_times.size() && is_due(form_.inner_times[next_inner_].time);
         ++next_inner_) {
      const PointTerms& terms = form_.inner_times[next_inner_].in_phase(segment.phase);
      for (const KeyedRelation& keyed : terms.relations) {
        add_relation(keyed.relation, keyed.key, next_place_++);
      }
      add_cost_and_jump(terms.cost, terms.jump);
    }
  }

  bool needs_instant() const {
    const NormalPhase& first = form_.phases[0];
    return !first.jump.empty() || !first.problem.initial_constraints.empty() ||
           !is_zero(form_.initial_cost) ||
           std::ranges::any_of(
               first.problem.states,
               [](const State& own) { return own.initial_expression.has_value(); }) ||
           (!form_.inner_times.empty() &&
            form_.inner_times[0].time == phase_boundary(form_, 0).constant());
  }

  // An initial value that is an expression takes the place of its state, and reaches the first true
  // segment by a link.
  void add_instant() {
    if (!needs_instant()) {
      return;
    }
    const NormalPhase& first = form_.phases[0];
    const Expression start = phase_boundary(form_, 0);
    Segment& segment = open(0, start, start);
    segment.instant = true;
    for (int i = 0; i < segment.states(); ++i) {
      State& state = segment.problem.states[i];
      if (const auto& value = first.problem.states[i].initial_expression) {
        next_states_[i] = at_end(*value);
        state.initial = 0;
      }
      if (state.initial) {
        state.lower = -infinity;
        state.upper = infinity;
      }
    }
    const Expressions initial_states = next_states_;
    for (std::size_t i = 0; i < first.problem.initial_constraints.size(); ++i) {
      add_relation(first.problem.initial_constraints[i], fmt::format("constraints.initial[{}]", i),
                   next_place_++);
    }
    add_cost_and_jump(form_.initial_cost, {});
    add_point_terms(start.constant().value_or(-infinity));
    add_cost_and_jump(0, first.jump);
    keep_only_needed_equations(segment, initial_states);
  }

  void keep_only_needed_equations(Segment& segment, const Expressions& initial_states) const {
    Problem& problem = segment.problem;
    Expressions terms = next_states_;
    terms.push_back(problem.terminal_cost);
    for (const Relation& relation : problem.terminal) {
      terms.push_back(relation.left - relation.right);
    }
    if (std::ranges::none_of(
            terms, [](const Expression& term) { return depends_on(term, SymbolKind::control); })) {
      segment.algebraics.clear();
    }
    std::vector<Relation> equations;
    for (Segment::Algebraic& algebraic : segment.algebraics) {
      const Relation& own = problem.path[algebraic.equation];
      const Expressions sides = with_states({own.left, own.right}, initial_states, segment.end);
      algebraic.equation = static_cast<int>(equations.size());
      equations.push_back({sides[0], Comparison::equal, sides[1]});
    }
    problem.path = equations;
    const Trajectory guess = guessed_trajectory(form_, 0, {times_.boundaries[0]});
    for (int i = 0; i < problem.control_count(); ++i) {
      if (!segment.is_algebraic(i)) {
        problem.controls[i].lower = problem.controls[i].upper = guess.controls[0][i];
      }
    }
  }

  /// The times strictly inside a phase at which one segment ends and the next begins.
  Vector cuts_in(int phase) const {
    const std::vector<FixedTime>& fixed = times_.phases[phase];
    const auto start = phase_boundary(form_, phase).constant();
    const auto end = phase_boundary(form_, phase + 1).constant();
    Vector cuts;
    if (!fixed.empty() && !start) {
      cuts.push_back(fixed.front().time);
    }
    for (std::size_t i = next_inner_;
         i < form_.inner_times.size() &&
         phase_at(times_.boundaries, form_.inner_times[i].time) == phase;
         ++i) {
      cuts.push_back(form_.inner_times[i].time);
    }
    if (!fixed.empty() && !end) {
      cuts.push_back(fixed.back().time);
    }
    cuts.erase(std::unique(cuts.begin(), cuts.end()), cuts.end());
    std::erase_if(cuts, [&](double time) { return time == start || time == end; });
    return cuts;
  }

  void add_phase(int phase) {
    const NormalPhase& source = form_.phases[phase];
    const std::vector<FixedTime>& fixed = times_.phases[phase];
    auto next_fixed = fixed.begin();
    Expression start = phase_boundary(form_, phase);
    const auto add_segment = [&](const Expression& end) {
      Segment& segment = open(phase, start, end);
      const double until = end.constant().value_or(infinity);
      for (; next_fixed != fixed.end() && next_fixed->time <= until; ++next_fixed) {
        segment.stops.push_back({0, next_fixed->time, next_fixed->jump});
      }
      start = end;
      return until;
    };
    for (const double cut : cuts_in(phase)) {
      add_point_terms(add_segment(cut));
    }
    const double until = add_segment(phase_boundary(form_, phase + 1));

    Segment& last = segments_.back();
    int place = first_places_[phase];
    for (int i = 0; i < last.states(); ++i) {
      State& state = last.problem.states[i];
      state.final = source.problem.states[i].final;
      if (state.final) {
        last.multiplier_places.push_back(place++);
        last.terminal_keys.push_back(source.key_in_file("states." + state.name + ".final"));
      }
    }
    for (std::size_t i = 0; i < source.problem.terminal.size(); ++i) {
      add_relation(source.problem.terminal[i],
                   source.key_in_file(fmt::format("constraints.terminal[{}]", i)), place++);
    }
    add_cost_and_jump(source.problem.terminal_cost, {});
    add_point_terms(until);
    if (phase + 1 < form_.phase_count()) {
      add_cost_and_jump(0, form_.phases[phase + 1].jump);
    }
  }

  const NormalForm& form_;
  std::vector<Segment>& segments_;
  const FixedTimes& times_;
  Expressions unchanged_;
  Expressions next_states_; ///< from the last segment's last values, with the jumps so far
  std::size_t next_reading_ = 0;
  std::size_t next_inner_ = 0;
  std::vector<int> first_places_; ///< of each phase's terminal multipliers
  int next_place_ = 0;            ///< of those that follow them
};

/// Every expression in a segment's own variables, which includes the links out of it.
std::vector<Expression*> expressions_of(std::vector<Segment>& segments, std::size_t index) {
  Segment& segment = segments[index];
  Problem& problem = segment.problem;
  std::vector<Expression*> places{&problem.running_cost, &problem.terminal_cost};
  for (State& state : problem.states) {
    places.push_back(&state.rate);
  }
  for (auto* relations : {&problem.terminal, &problem.path}) {
    for (Relation& relation : *relations) {
      places.insert(places.end(), {&relation.left, &relation.right});
    }
  }
  for (Expression& measured : segment.measured) {
    places.push_back(&measured);
  }
  if (index + 1 < segments.size()) {
    for (Segment::Link& link : segments[index + 1].links) {
      places.push_back(&link.value);
    }
  }
  return places;
}

Expressions values_of(const std::vector<Expression*>& places) {
  Expressions values;
  for (const Expression* place : places) {
    values.push_back(*place);
  }
  return values;
}

/// Gives each segment only the parameters that it, or segments on both sides of it, use.
void localise_parameters(SegmentedProblem& problem, const std::vector<Variable>& parameters) {
  std::vector<Segment>& segments = problem.segments;
  const int count = static_cast<int>(parameters.size());
  std::vector<int> first_use(count, -1);
  std::vector<int> last_use(count, 0);
  for (int s = 0; s < static_cast<int>(segments.size()); ++s) {
    for (const Symbol symbol : symbols_in(values_of(expressions_of(segments, s)))) {
      if (symbol.kind == SymbolKind::parameter) {
        first_use[symbol.index] = first_use[symbol.index] < 0 ? s : first_use[symbol.index];
        last_use[symbol.index] = s;
      }
    }
  }

  std::vector<int> local(count); // each parameter's index in the last segment that had it
  for (int s = 0; s < static_cast<int>(segments.size()); ++s) {
    Segment& segment = segments[s];
    segment.quantities.resize(segment.width());
    std::iota(segment.quantities.begin(), segment.quantities.end(), 0);
    for (int i = 0; i < count; ++i) {
      if (s < first_use[i] || s > last_use[i]) {
        continue;
      }
      const int index = segment.problem.parameter_count();
      if (s > std::max(first_use[i], 0) && parameters[i].lower < parameters[i].upper) {
        segment.links.push_back({{SymbolKind::parameter, index}, Expression::parameter(local[i])});
      }
      local[i] = index;
      segment.problem.parameters.push_back(parameters[i]);
      segment.quantities.push_back(problem.first_parameter() + i);
    }
    if (segment.problem.parameter_count() == count) {
      continue;
    }
    const auto places = expressions_of(segments, s);
    const Expressions renumbered = substitute(values_of(places), [&](Symbol symbol) {
      return symbol.kind == SymbolKind::parameter
                 ? std::optional(Expression::parameter(local[symbol.index]))
                 : std::nullopt;
    });
    for (std::size_t i = 0; i < places.size(); ++i) {
      *places[i] = renumbered[i];
    }
  }
  problem.quantity_count = problem.first_parameter() + count;
}

} // namespace

SegmentedProblem segmented(std::shared_ptr<const NormalForm> form, const Vector& parameters,
                           MovingBreakpoints moving) {
  const PreparationTimer timer;
  const FixedTimes times = fixed_times(*form, parameters, moving);
  SegmentedProblem problem{.form = std::move(form),
                           .windows = times.windows,
                           .missed_breakpoints = times.missed_breakpoints};
  const Segmenter segmenter(problem, times);
  localise_parameters(problem, move_to_own_times(problem, times.boundaries, parameters));
  return problem;
}

SegmentedProblem segmented(const Problem& problem) {
  return segmented(std::make_shared<NormalForm>(normal_form(problem)), guessed_parameters(problem),
                   MovingBreakpoints::missed);
}

} // namespace ocbench::transcription
