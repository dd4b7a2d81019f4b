#include <algorithm>
#include <cmath>

#include <fmt/core.h>

#include <ocbench/problem.hpp>

#include "expression/graph.hpp"
#include "files/limits.hpp"
#include "model/keys.hpp"
#include "text/unicode.hpp"

namespace ocbench {
namespace {

void check_size(const Problem& problem) {
  if (problem.states.empty()) {
    throw ProblemError("states", "a problem needs a state, such as x = { rate = \"u\" }");
  }
  const std::size_t variables =
      problem.states.size() + problem.controls.size() + problem.parameters.size();
  if (variables > most_variables) {
    throw ProblemError("states", fmt::format("{} variables are more than the limit of {}",
                                             variables, most_variables));
  }
  const std::size_t constraints = problem.terminal.size() + problem.path.size();
  if (constraints > most_constraints) {
    throw ProblemError("constraints", fmt::format("{} constraints are more than the limit of {}",
                                                  constraints, most_constraints));
  }
}

void check_names(const Problem& problem) {
  NameRegister names;
  const auto add_all = [&](const std::string& section, const auto& items) {
    for (const auto& item : items) {
      names.add(item.name, section + "." + excerpt(item.name, most_name_characters));
    }
  };
  add_all("states", problem.states);
  add_all("controls", problem.controls);
  add_all("parameters", problem.parameters);
  for (const State& state : problem.states) {
    if (const std::string* key = names.key_of("costate_" + state.name)) {
      throw ProblemError(*key, fmt::format("a trajectory has the costate of {} under this name; "
                                           "choose another",
                                           excerpt(state.name)));
    }
  }
  add_all("definitions", problem.definitions);
}

void check_finite(const std::string& key, double value) {
  if (!std::isfinite(value)) {
    throw ProblemError(key, fmt::format("must be a finite number, not {}", value));
  }
}

void check_scale(const std::string& key, double scale) {
  if (!(scale > 0 && scale < infinity)) {
    throw ProblemError(key, fmt::format("must be a positive, finite number, not {}", scale));
  }
}

void check_variable(const std::string& key, const Variable& variable) {
  if (!(variable.lower < infinity)) {
    throw ProblemError(key + ".lower",
                       fmt::format("must be a number or -inf, not {}", variable.lower));
  }
  if (!(variable.upper > -infinity)) {
    throw ProblemError(key + ".upper",
                       fmt::format("must be a number or inf, not {}", variable.upper));
  }
  if (variable.lower > variable.upper) {
    throw ProblemError(key, fmt::format("the bounds are crossed: lower = {} is above upper = {}",
                                        variable.lower, variable.upper));
  }
  check_scale(key + ".scale", variable.scale);
  if (variable.guess && variable.guess->constant()) {
    check_finite(key + ".guess", *variable.guess->constant());
  }
}

void check_end_value(const std::string& key, std::optional<double> value, const State& state) {
  if (!value) {
    return;
  }
  check_finite(key, *value);
  // "30*pi/180" and "pi/6" may differ in the last digit.
  const double slack = 1e-15 * std::abs(*value);
  const bool below = *value < state.lower - slack;
  if (below || *value > state.upper + slack) {
    throw ProblemError(
        key, fmt::format("{} is outside the bounds, which hold at every time: {} = {}", *value,
                         below ? "lower" : "upper", below ? state.lower : state.upper));
  }
}

void check_variables(const Problem& problem) {
  for (const State& state : problem.states) {
    const std::string key = "states." + state.name;
    check_variable(key, state);
    check_end_value(key + ".initial", state.initial, state);
    check_end_value(key + ".final", state.final, state);
  }
  for (const Variable& control : problem.controls) {
    check_variable("controls." + control.name, control);
  }
  for (const Variable& parameter : problem.parameters) {
    const std::string key = "parameters." + parameter.name;
    check_variable(key, parameter);
    if (parameter.guess && !parameter.guess->constant()) {
      throw ProblemError(key + ".guess", "must be a number or an expression of constants");
    }
  }
}

void check_horizon(const Problem& problem) {
  check_finite("time.initial", problem.initial_time);
  if (const std::optional<double> end = problem.final_time.constant()) {
    check_finite("time.final", *end);
    if (*end <= problem.initial_time) {
      throw ProblemError("time.final", fmt::format("the final time, {}, must be after the initial "
                                                   "time, {}",
                                                   *end, problem.initial_time));
    }
    return;
  }
  const std::optional<Symbol> symbol = as_symbol(problem.final_time);
  if (!symbol || symbol->kind != SymbolKind::parameter || symbol->index < 0 ||
      symbol->index >= problem.parameter_count()) {
    throw ProblemError("time.final", "must be a number, an expression of constants, or the name "
                                     "of one of the [parameters] alone");
  }
  const Variable& end = problem.parameters[symbol->index];
  if (end.upper <= problem.initial_time) {
    throw ProblemError("parameters." + end.name + ".upper",
                       fmt::format("the final time, {} at most, must be after the initial time, {}",
                                   end.upper, problem.initial_time));
  }
}

/// A state and a control that an expression depends on, and whether it has a symbol that the
/// problem lacks.
struct Uses {
  int state = -1;
  int control = -1;
  bool stranger = false;
};

Uses uses_of(Symbol symbol, const Problem& problem) {
  const auto outside = [&](int count) { return symbol.index < 0 || symbol.index >= count; };
  switch (symbol.kind) {
  case SymbolKind::time:
    return {};
  case SymbolKind::state:
    return {.state = symbol.index, .stranger = outside(problem.state_count())};
  case SymbolKind::control:
    return {.control = symbol.index, .stranger = outside(problem.control_count())};
  case SymbolKind::parameter:
    return {.stranger = outside(problem.parameter_count())};
  default:
    return {.stranger = true};
  }
}

/// One sweep serves all expressions, however much they share.
std::vector<Uses> uses_in(const Graph& graph, const Problem& problem) {
  std::vector<Uses> uses;
  uses.reserve(graph.vertices.size());
  for (const Graph::Vertex& vertex : graph.vertices) {
    const Uses a = vertex.first < 0 ? Uses{} : uses[vertex.first];
    const Uses b = vertex.second < 0 ? Uses{} : uses[vertex.second];
    uses.push_back(vertex.operation == Operation::symbol
                       ? uses_of(vertex.expression.node().symbol, problem)
                       : Uses{std::max(a.state, b.state), std::max(a.control, b.control),
                              a.stranger || b.stranger});
  }
  return uses;
}

void check_expressions(const Problem& problem) {
  using Role = KeyedExpression::Role;
  const std::vector<KeyedExpression> expressions = keyed_expressions(problem);
  const Graph graph(values_of(expressions));
  const std::vector<Uses> all_uses = uses_in(graph, problem);
  for (std::size_t i = 0; i < expressions.size(); ++i) {
    const KeyedExpression& expression = expressions[i];
    const Uses uses = all_uses[graph.roots[i]];
    if (uses.stranger) {
      throw ProblemError(expression.key, "uses a variable that the problem does not have");
    }
    if (expression.role == Role::terminal && uses.control >= 0) {
      throw ProblemError(expression.key,
                         fmt::format("a terminal expression cannot use the control '{}'; use "
                                     "cost.running or constraints.path, or make it a state",
                                     problem.controls[uses.control].name));
    }
    if (expression.role == Role::guess && (uses.state >= 0 || uses.control >= 0)) {
      throw ProblemError(expression.key,
                         fmt::format("a guess may use t, constants and parameters, but not '{}'",
                                     uses.state >= 0 ? problem.states[uses.state].name
                                                     : problem.controls[uses.control].name));
    }
  }
}

} // namespace

void check_problem(const Problem& problem) {
  check_size(problem);
  check_names(problem);
  check_variables(problem);
  check_horizon(problem);
  check_scale("cost.scale", problem.cost_scale);
  check_expressions(problem);
}

} // namespace ocbench
