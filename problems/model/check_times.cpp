#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include "expression/graph.hpp"
#include "model/check.hpp"
#include "model/standard_form.hpp"

namespace ocbench {
namespace {

/// The initial time or a phase's end, with the range that it may take.
struct Boundary {
  std::string key;
  double least = 0;
  double most = 0;
  const Variable* parameter = nullptr;

  std::string earliest() const {
    return parameter == nullptr ? fmt::format("{}", least)
                                : fmt::format("{} >= {}", parameter->name, least);
  }
  std::string latest() const {
    return parameter == nullptr ? fmt::format("{}", most)
                                : fmt::format("{} <= {}", parameter->name, most);
  }
};

Boundary boundary_at(const Problem& problem, const std::string& key, const Expression& time) {
  if (const std::optional<double> fixed = time.constant()) {
    if (key == "time.final" && *fixed == infinity) {
      throw ProblemError(key, "must be a finite number: an infinite horizon is not supported. "
                              "Choose a long one, and check that a longer one changes little; for "
                              "a free final time, give a parameter's name");
    }
    check_finite(key, *fixed);
    return {key, *fixed, *fixed};
  }
  const std::optional<Symbol> symbol = as_symbol(time);
  if (!symbol || symbol->kind != SymbolKind::parameter || symbol->index < 0 ||
      symbol->index >= problem.parameter_count()) {
    throw ProblemError(key, "must be a number, an expression of constants, or the name of one of "
                            "the [parameters] alone");
  }
  const Variable& parameter = problem.parameters[symbol->index];
  return {key, parameter.lower, parameter.upper, &parameter};
}

void check_horizon(const Boundary& start, const Boundary& end) {
  if (start.parameter != nullptr && start.parameter == end.parameter) {
    throw ProblemError(end.key, "the initial and the final time are the same parameter");
  }
  if (end.most <= start.least) {
    const bool free = end.parameter != nullptr;
    throw ProblemError(free ? "parameters." + end.parameter->name + ".upper" : end.key,
                       fmt::format("the final time, {}{}, must be after the initial time, {}",
                                   end.most, free ? " at most" : "", start.earliest()));
  }
}

/// Returns the initial time, the phases' ends, and the final time.
std::vector<Boundary> boundaries_in(const Problem& problem) {
  std::vector<Boundary> all{boundary_at(problem, "time.initial", initial_time_of(problem))};
  for (const Problem::Phase& phase : problem.phases) {
    const std::string key = "phases." + phase.name;
    if (&phase == &problem.phases.back()) {
      if (phase.until) {
        throw ProblemError(key + ".until", "the last phase ends at time.final; remove its 'until', "
                                           "or add a phase after it");
      }
    } else if (!phase.until) {
      throw ProblemError(key, "the key 'until' is missing; every phase but the last needs the time "
                              "at which it ends, as a number or a parameter's name");
    } else {
      all.push_back(boundary_at(problem, key + ".until", *phase.until));
    }
  }
  all.push_back(boundary_at(problem, "time.final", problem.final_time));
  return all;
}

void check_order(const std::vector<Boundary>& all) {
  const Boundary* latest = all.data();
  for (const Boundary& boundary : all) {
    if (boundary.most < latest->least) {
      const bool last = &boundary == &all.back();
      throw ProblemError(last ? latest->key : boundary.key,
                         fmt::format("the phases are out of order: {} ({}) is before {} ({}). "
                                     "Phases run in the file's order, and 'until' is a time, not a "
                                     "duration",
                                     boundary.key, boundary.latest(), latest->key,
                                     latest->earliest()));
    }
    latest = boundary.least > latest->least ? &boundary : latest;
  }
}

void check_within(const std::string& key, std::string_view what, double time, const Boundary& start,
                  const Boundary& end) {
  check_finite(key, time);
  if (time < start.least || time > end.most) {
    throw ProblemError(key, fmt::format("{} at t = {} is outside the horizon, from {} to {}", what,
                                        time, start.earliest(), end.latest()));
  }
}

} // namespace

void check_times(const Problem& problem) {
  const std::vector<Boundary> all = boundaries_in(problem);
  check_horizon(all.front(), all.back());
  check_order(all);
  for (const Problem::Measurement& measurement : problem.measurements) {
    for (const double time : measurement.times) {
      check_within("measurements.t", "the reading", time, all.front(), all.back());
    }
  }
  if (!named_times(problem)) {
    return;
  }
  for (const KeyedExpression& keyed : keyed_expressions(problem)) {
    if (!contains(keyed.value, has_at)) {
      continue;
    }
    for (const Graph::Vertex& vertex : Graph({keyed.value}).vertices) {
      if (vertex.operation == Operation::at) {
        check_within(keyed.key, "the value", vertex.expression.node().value, all.front(),
                     all.back());
      }
    }
  }
}

} // namespace ocbench
