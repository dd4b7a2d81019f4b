#include "direct/transcription/formulation.hpp"

#include <algorithm>

#include <ocbench/functions.hpp>

#include "direct/transcription/interval_block.hpp"

namespace ocbench::transcription {
namespace {

using Expressions = std::vector<Expression>;

bool is_settled(const Problem& problem, const Expression& residual,
                std::optional<double> State::*value) {
  return std::ranges::all_of(symbols_in({residual}), [&](Symbol symbol) {
    return symbol.kind == SymbolKind::time ||
           (symbol.kind == SymbolKind::state && (problem.states[symbol.index].*value).has_value());
  });
}

Expressions residuals_of(const std::vector<Constraint>& constraints) {
  Expressions residuals;
  for (const Constraint& constraint : constraints) {
    residuals.push_back(constraint.residual);
  }
  return residuals;
}

bool is_affine(const Expressions& expressions) {
  return std::ranges::all_of(
      degrees(expressions, {SymbolKind::state, SymbolKind::control, SymbolKind::parameter}),
      [](int degree) { return degree <= 1; });
}

/// Where a quantity has no reading it has no effect, even if it is not finite there.
Expression cost_of_readings(const Expressions& measured) {
  Expression cost;
  for (int i = 0; i < static_cast<int>(measured.size()); ++i) {
    const Expression weight = Block::datum(2 * i);
    cost = cost + if_less(0, weight, weight * pow(measured[i] - Block::datum(2 * i + 1), 2), 0);
  }
  return cost;
}

} // namespace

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

Formulation::Formulation(const Segment& own, const Segment* before, Scheme chosen)
    : segment(own), problem(own.problem), scheme(own.instant ? Scheme::trapezoid : chosen),
      states(problem.state_count()), controls(problem.control_count()),
      parameters(problem.parameter_count()) {
  const PreparationTimer timer;
  path = path_constraints(problem);
  terminal = terminal_constraints(problem);
  linear_quadratic = structure_of(problem).linear_quadratic && is_affine(segment.measured);
  for (const Constraint& constraint : path) {
    const bool has_controls = depends_on(constraint.residual, SymbolKind::control);
    settled_at_start.push_back((segment.continues && !has_controls) ||
                               is_settled(problem, constraint.residual, &State::initial));
    settled_at_end.push_back(is_settled(problem, constraint.residual, &State::final));
    path_has_controls = path_has_controls || has_controls;
  }
  formulate_interval(*this);
  const std::vector<Symbol> variables = stage_variables(problem);
  node = Block(variables, cost_of_readings(segment.measured), residuals_of(path),
               2 * static_cast<int>(segment.measured.size()));
  end = Block(variables, problem.terminal_cost, residuals_of(terminal));

  if (before != nullptr) {
    std::vector<Symbol> both_sides = stage_variables(before->problem);
    Expressions rows;
    for (const Segment::Link& link : segment.links) {
      both_sides.push_back({SymbolKind::state, before->states() + static_cast<int>(rows.size())});
      rows.push_back(link.value - to_expression(both_sides.back()));
    }
    links = Block(both_sides, 0, rows);
    linear_quadratic = linear_quadratic && is_affine(rows);
  }
  if (inner_states.empty()) {
    std::vector<Symbol> inputs = variables;
    inputs.push_back({SymbolKind::time, 0});
    Expressions outputs;
    for (const State& state : problem.states) {
      outputs.push_back(state.rate);
    }
    rates = Function(inputs, outputs);
  }
}

Formulations formulations_of(const SegmentedProblem& problem, Scheme scheme) {
  Formulations forms;
  forms.reserve(problem.segments.size());
  const Segment* before = nullptr;
  for (const Segment& segment : problem.segments) {
    forms.emplace_back(segment, before, scheme);
    before = &segment;
  }
  return forms;
}

} // namespace ocbench::transcription
