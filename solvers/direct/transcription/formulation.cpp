#include "direct/transcription/formulation.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/core.h>

#include "model/guess.hpp"
#include "reformulation/time_scaling.hpp"

namespace ocbench::transcription {
namespace {

using Expressions = std::vector<Expression>;

/// The shortest duration, as a share of the guessed one.
constexpr double least_duration = 1e-9;

bool is_settled(const Problem& problem, const Expression& residual,
                std::optional<double> State::*value) {
  const auto found = symbols_in({residual});
  return std::all_of(found.begin(), found.end(), [&](Symbol symbol) {
    return symbol.kind == SymbolKind::time ||
           (symbol.kind == SymbolKind::state && (problem.states[symbol.index].*value).has_value());
  });
}

/// Inequalities in the controls alone are left out: between two nodes that keep a convex one, a
/// linear control keeps it too. So are equalities, which it could not keep at both places.
std::vector<MidpointRow> midpoint_rows_of(const Formulation& form) {
  std::vector<MidpointRow> rows;
  if (form.scheme != Scheme::hermite_simpson) {
    return rows;
  }
  for (int i = 0; i < form.states; ++i) {
    if (form.problem.states[i].bounded()) {
      rows.push_back({true, i});
    }
  }
  for (int i = 0; i < static_cast<int>(form.path.size()); ++i) {
    const Expression& residual = form.path[i].residual;
    if (!form.path[i].equality && depends_on(residual, SymbolKind::state)) {
      rows.push_back({false, i});
    }
  }
  return rows;
}

Expressions residuals_of(const std::vector<Constraint>& constraints) {
  Expressions residuals;
  for (const Constraint& constraint : constraints) {
    residuals.push_back(constraint.residual);
  }
  return residuals;
}

Block interval_block(const Formulation& form) {
  const int n = form.states;
  const auto next_states = symbols(SymbolKind::state, n, n);
  const auto next_controls = symbols(SymbolKind::control, form.controls, form.controls);
  const Expression step = Block::step();
  const Expressions next = to_expressions(next_states);
  const Expressions next_control = to_expressions(next_controls);

  Expressions start; // the rates, then the running cost
  for (const State& state : form.problem.states) {
    start.push_back(state.rate);
  }
  start.push_back(form.problem.running_cost);
  const bool backward = form.scheme == Scheme::backward_euler;
  const Expressions end = at_point(
      start, Expression::time() + step, next,
      backward ? to_expressions(symbols(SymbolKind::control, form.controls)) : next_control);

  Expressions midpoint;
  Expressions mid_control;
  for (int i = 0; i < n; ++i) {
    midpoint.push_back(0.5 * (Expression::state(i) + next[i]) + 0.125 * step * (start[i] - end[i]));
  }
  for (int i = 0; i < form.controls; ++i) {
    mid_control.push_back(0.5 * (Expression::control(i) + next_control[i]));
  }
  const Expression mid_time = Expression::time() + 0.5 * step;
  const Expressions middle = at_point(start, mid_time, midpoint, mid_control);
  const Expressions mid_path = at_point(residuals_of(form.path), mid_time, midpoint, mid_control);

  const auto integral = [&](int i) {
    if (form.scheme == Scheme::hermite_simpson) {
      return step * (1.0 / 6) * (start[i] + 4 * middle[i] + end[i]);
    }
    if (form.scheme == Scheme::trapezoid) {
      return 0.5 * step * (start[i] + end[i]);
    }
    return step * (backward ? end[i] : start[i]);
  };
  Expressions rows;
  for (int i = 0; i < n; ++i) {
    rows.push_back((Expression::state(i) - next[i]) + integral(i));
  }
  for (const MidpointRow& row : form.midpoint_rows) {
    rows.push_back(row.is_state_bound ? midpoint[row.index] : mid_path[row.index]);
  }
  auto variables = stage_variables(form.problem);
  variables.insert(variables.end(), next_controls.begin(), next_controls.end());
  variables.insert(variables.end(), next_states.begin(), next_states.end());
  return {variables, integral(n), rows};
}

} // namespace

OptionSpec scheme_option() {
  return choice_option("scheme", {"hermite-simpson", "trapezoid", "euler"},
                       "the rule that integrates the rates and the cost over an interval");
}

Scheme chosen_scheme(const Options& options) {
  const std::string& name = options.text("scheme");
  if (name == "euler") {
    return Scheme::euler;
  }
  return name == "trapezoid" ? Scheme::trapezoid : Scheme::hermite_simpson;
}

int order_of(Scheme scheme) {
  if (scheme == Scheme::euler || scheme == Scheme::backward_euler) {
    return 1;
  }
  return scheme == Scheme::trapezoid ? 2 : 4;
}

Problem unit_problem_of(const Problem& problem) {
  const PreparationTimer timer;
  Problem unit = on_unit_interval(problem);
  if (const auto index = final_time_parameter(problem)) {
    Variable& end = unit.parameters[*index];
    const double guessed_duration = guessed_parameters(problem)[*index] - problem.initial_time;
    end.lower = std::max(end.lower, problem.initial_time + least_duration * guessed_duration);
  }
  return unit;
}

Expressions at_point(const Expressions& expressions, const Expression& time,
                     const Expressions& states, const Expressions& controls) {
  return substitute(expressions, [&](Symbol symbol) -> std::optional<Expression> {
    switch (symbol.kind) {
    case SymbolKind::time:
      return time;
    case SymbolKind::state:
      return states[symbol.index];
    case SymbolKind::control:
      return controls[symbol.index];
    default:
      return {};
    }
  });
}

Expressions to_expressions(const std::vector<Symbol>& list) {
  Expressions expressions(list.size());
  std::transform(list.begin(), list.end(), expressions.begin(), to_expression);
  return expressions;
}

Formulation::Formulation(const Problem& unit_problem, Scheme chosen)
    : problem(unit_problem), scheme(chosen), states(problem.state_count()),
      controls(problem.control_count()), parameters(problem.parameter_count()) {
  const PreparationTimer timer;
  path = path_constraints(problem);
  terminal = terminal_constraints(problem);
  linear_quadratic = structure_of(problem).linear_quadratic;
  for (const Constraint& constraint : path) {
    settled_at_start.push_back(is_settled(problem, constraint.residual, &State::initial));
    settled_at_end.push_back(is_settled(problem, constraint.residual, &State::final));
    path_has_controls = path_has_controls || depends_on(constraint.residual, SymbolKind::control);
  }
  midpoint_rows = midpoint_rows_of(*this);
  interval = interval_block(*this);
  node = Block(stage_variables(problem), 0, residuals_of(path));
  end = Block(stage_variables(problem), problem.terminal_cost, residuals_of(terminal));
}

std::optional<std::string> conflict_at_ends(const Formulation& form, const Vector& path_scales,
                                            double tolerance) {
  for (std::size_t i = 0; i < form.path.size(); ++i) {
    for (const bool at_end : {false, true}) {
      if (!(at_end ? form.settled_at_end[i] : form.settled_at_start[i])) {
        continue;
      }
      const double residual = evaluate({form.path[i].residual}, [&](Symbol symbol) {
        if (symbol.kind == SymbolKind::time) {
          return at_end ? 1.0 : 0.0;
        }
        const State& state = form.problem.states[symbol.index];
        return (at_end ? state.final : state.initial).value();
      })[0];
      if ((form.path[i].equality ? std::abs(residual) : residual) > tolerance * path_scales[i]) {
        return fmt::format("the {} values break constraints.path[{}] by {:.3g}",
                           at_end ? "final" : "initial", i, std::abs(residual));
      }
    }
  }
  return {};
}

} // namespace ocbench::transcription
