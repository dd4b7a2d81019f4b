#include "model/check.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include <ocbench/problem.hpp>

#include "expression/fold.hpp"
#include "expression/interpolant.hpp"
#include "files/limits.hpp"
#include "model/features.hpp"
#include "model/normal_form.hpp"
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
  if (problem.algebraics.size() > most_algebraics) {
    throw ProblemError("algebraics",
                       fmt::format("{} algebraic variables are more than the limit of {}",
                                   problem.algebraics.size(), most_algebraics));
  }
  if (problem.phases.size() > most_phases) {
    throw ProblemError("phases", fmt::format("{} phases are more than the limit of {}",
                                             problem.phases.size(), most_phases));
  }
  std::size_t constraints =
      problem.terminal.size() + problem.path.size() + problem.initial_constraints.size();
  for (const Problem::Phase& phase : problem.phases) {
    constraints += phase.terminal.size() + phase.path.size();
  }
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
  add_all("definitions", problem.replaceables);
  for (const Interpolant* table : tables_of(problem)) {
    names.add(table->name, "tables." + excerpt(table->name, most_name_characters));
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

void check_measurements(const Problem& problem) {
  for (const Problem::Measurement& measurement : problem.measurements) {
    const std::string key = "measurements." + measurement.name;
    if (problem.sense == Sense::maximize) {
      throw ProblemError("cost.sense", "the misfit of [measurements] is added to the cost, so it "
                                       "must be minimized; negate the other terms instead");
    }
    if (!(measurement.weight >= 0 && measurement.weight < infinity)) {
      throw ProblemError(
          "measurements.weights." + measurement.name,
          fmt::format("must be a finite number that is not negative, not {}", measurement.weight));
    }
    if (measurement.times.size() != measurement.values.size()) {
      throw ProblemError(key, fmt::format("there are {} readings for {} times",
                                          measurement.values.size(), measurement.times.size()));
    }
    for (const double value : measurement.values) {
      check_finite(key, value);
    }
  }
}

/// A variable of each kind that an expression depends on, and whether it has a symbol that the
/// problem lacks.
struct Dependence {
  int state = -1;
  int control = -1; ///< outside `integral()`
  int algebraic = -1;
  bool time = false;
  bool stranger = false;
};

Dependence dependence_of(Symbol symbol, const Problem& problem,
                         const std::vector<bool>& algebraic) {
  const auto outside = [&](std::size_t count) {
    return symbol.index < 0 || static_cast<std::size_t>(symbol.index) >= count;
  };
  switch (symbol.kind) {
  case SymbolKind::time:
    return {.time = true};
  case SymbolKind::state:
    return {.state = symbol.index, .stranger = outside(problem.states.size())};
  case SymbolKind::control:
    if (outside(problem.controls.size())) {
      return {.stranger = true};
    }
    return algebraic[symbol.index] ? Dependence{.algebraic = symbol.index}
                                   : Dependence{.control = symbol.index};
  case SymbolKind::parameter:
    return {.stranger = outside(problem.parameters.size())};
  case SymbolKind::replaceable:
    return {.stranger = outside(problem.replaceables.size())};
  default:
    return {.stranger = true};
  }
}

/// One sweep serves all expressions, however much they share.
std::vector<Dependence> dependences_in(const std::vector<Expression>& expressions,
                                       const Problem& problem) {
  const std::vector<bool> algebraic = algebraic_flags(problem);
  return fold<Dependence>(expressions, [&](const Expression& part, const Dependence& a,
                                           const Dependence& b) {
    if (const auto symbol = as_symbol(part)) {
      return dependence_of(*symbol, problem, algebraic);
    }
    const bool integral = part.node().operation == Operation::integral;
    return Dependence{std::max(a.state, b.state), integral ? -1 : std::max(a.control, b.control),
                      std::max(a.algebraic, b.algebraic), a.time || b.time,
                      a.stranger || b.stranger};
  });
}

void check_role(const Problem& problem, const KeyedExpression& expression, const Dependence& on) {
  using Role = KeyedExpression::Role;
  const auto& [key, role, value] = expression;
  if (on.stranger) {
    throw ProblemError(key, "uses a variable that the problem does not have");
  }
  if (role != Role::terminal && contains(value, has_other_times)) {
    const bool integral = contains(value, has_integral);
    throw ProblemError(
        key, fmt::format("{}() may stand only in cost.terminal and constraints.terminal; {}",
                         integral                  ? "integral"
                         : contains(value, has_at) ? "at"
                                                   : "initial",
                         integral ? "for the integral so far, add a state with that rate and "
                                    "initial = 0"
                         : key.starts_with("constraints.initial")
                             ? "here a state's name alone is its initial value"
                             : "use a parameter here, and a terminal constraint that gives it "
                               "that value"));
  }
  if (role == Role::terminal && on.control >= 0) {
    throw ProblemError(key, fmt::format("a terminal expression cannot use the control '{}'; use "
                                        "cost.running, constraints.path or integral(), or make it "
                                        "a state",
                                        problem.controls[on.control].name));
  }
  if (role == Role::point && on.control >= 0) {
    throw ProblemError(key, fmt::format("a value at one time cannot use the control '{}', which "
                                        "may jump there; make it a state or a parameter",
                                        problem.controls[on.control].name));
  }
  const int control = std::max(on.control, on.algebraic);
  const std::string varying = on.state >= 0  ? problem.states[on.state].name
                              : control >= 0 ? problem.controls[control].name
                                             : "";
  if (role == Role::guess && !varying.empty()) {
    throw ProblemError(
        key, fmt::format("a guess may use t, constants and parameters, but not '{}'", varying));
  }
  if (role == Role::initial_value && (on.time || !varying.empty())) {
    throw ProblemError(key, fmt::format("may use constants and parameters, but not '{}'; write a "
                                        "relation in constraints.initial for that",
                                        varying.empty() ? "t" : varying));
  }
}

} // namespace

void check_finite(const std::string& key, double value) {
  if (!std::isfinite(value)) {
    throw ProblemError(key, fmt::format("must be a finite number, not {}", value));
  }
}

void check_variables(const Problem& problem, bool with_ends) {
  for (const State& state : problem.states) {
    const std::string key = "states." + state.name;
    check_variable(key, state);
    if (state.initial && state.initial_expression) {
      throw ProblemError(key + ".initial", "is given both as a number and as an expression");
    }
    if (with_ends) {
      check_end_value(key + ".initial", state.initial, state);
      check_end_value(key + ".final", state.final, state);
    }
  }
  const std::vector<std::string> keys = control_keys(problem);
  for (int i = 0; i < problem.control_count(); ++i) {
    check_variable(keys[i], problem.controls[i]);
  }
  for (const Variable& parameter : problem.parameters) {
    const std::string key = "parameters." + parameter.name;
    check_variable(key, parameter);
    if (parameter.guess && !parameter.guess->constant()) {
      throw ProblemError(key + ".guess", "must be a number or an expression of constants");
    }
  }
}

void check_expressions(const Problem& problem, const std::vector<KeyedExpression>& expressions) {
  const std::vector<Dependence> all = dependences_in(values_of(expressions), problem);
  for (std::size_t i = 0; i < expressions.size(); ++i) {
    check_role(problem, expressions[i], all[i]);
  }
}

void check_problem(const Problem& problem) {
  check_size(problem);
  check_names(problem);
  check_positions(problem);
  check_variables(problem, problem.phases.empty());
  check_measurements(problem);
  check_times(problem);
  check_scale("cost.scale", problem.cost_scale);
  check_expressions(problem, keyed_expressions(problem));
  if (!is_plain(problem)) {
    check_normal_form(problem);
  }
}

} // namespace ocbench
