#include "direct/transcription/infeasibility.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>

namespace ocbench::transcription {

std::string path_key(const SegmentedProblem& problem, const Segment& segment, int index) {
  for (const Segment::Algebraic& algebraic : segment.algebraics) {
    if (algebraic.equation == index && !algebraic.is_control) {
      return "algebraics." + segment.problem.controls[algebraic.control].name + ".equation";
    }
  }
  return problem.form->phases[segment.phase].key_in_file(
      fmt::format("constraints.path[{}]", index));
}

SegmentedProblem without_cost(SegmentedProblem problem) {
  for (Segment& segment : problem.segments) {
    segment.problem.running_cost = segment.problem.terminal_cost = 0;
    segment.readings.clear();
    segment.measured.clear();
  }
  return problem;
}

void keep_durations_of(const Extremal& start, SegmentedProblem& problem) {
  for (std::size_t s = 0; s < problem.segments.size(); ++s) {
    Segment& segment = problem.segments[s];
    const auto end = as_symbol(segment.end);
    const int quantity =
        segment.duration.value_or(end ? problem.first_parameter() + end->index : -1);
    for (int column = segment.width(); column < segment.columns(); ++column) {
      Variable& parameter = segment.problem.parameters[column - segment.width()];
      const double value = start.arcs[s].values[0][column];
      if (segment.quantities[column] == quantity && value < parameter.upper) {
        parameter.lower = std::max(parameter.lower, value);
      }
    }
  }
}

std::optional<std::string> conflict_at_ends(const SegmentedProblem& problem,
                                            const Formulations& forms, const Scales& scales,
                                            double tolerance) {
  for (std::size_t s = 0; s < forms.size(); ++s) {
    const Formulation& form = forms[s];
    for (int i = 0; i < static_cast<int>(form.path.size()); ++i) {
      for (const bool at_end : {false, true}) {
        if (!(at_end ? form.settled_at_end[i]
                     : form.settled_at_start[i] && !form.segment.continues)) {
          continue;
        }
        const double residual = evaluate({form.path[i].residual}, [&](Symbol symbol) {
          if (symbol.kind == SymbolKind::time) {
            return at_end ? form.segment.span() : 0.0;
          }
          const State& state = form.problem.states[symbol.index];
          return (at_end ? state.final : state.initial).value_or(0);
        })[0];
        if ((form.path[i].equality ? std::abs(residual) : residual) >
            tolerance * scales.segments[s].path[i]) {
          return fmt::format("the {} values break {} by {:.3g}", at_end ? "final" : "initial",
                             path_key(problem, form.segment, i), std::abs(residual));
        }
      }
    }
  }
  return {};
}

} // namespace ocbench::transcription
