#include <algorithm>

#include "model/standard_form.hpp"

namespace ocbench {
namespace {

template <typename List>
bool any_bounded(const List& variables) {
  return std::any_of(variables.begin(), variables.end(),
                     [](const Variable& variable) { return variable.bounded(); });
}

bool degree_at_most(int most, const std::vector<Expression>& expressions,
                    const std::vector<SymbolKind>& kinds) {
  const auto found = degrees(expressions, kinds);
  return std::all_of(found.begin(), found.end(), [&](int degree) { return degree <= most; });
}

} // namespace

Structure structure_of(const Problem& problem) {
  Structure structure;
  structure.control_bounds = any_bounded(problem.controls);
  structure.state_bounds = any_bounded(problem.states);
  structure.parameter_bounds = any_bounded(problem.parameters);
  structure.parameters = !problem.parameters.empty();
  structure.free_final_time = final_time_parameter(problem).has_value();

  std::vector<Expression> rates;
  for (const State& state : problem.states) {
    rates.push_back(state.rate);
    structure.free_initial_states |= !state.initial;
  }
  std::vector<Expression> affine = rates;
  for (const Constraint& constraint : terminal_constraints(problem)) {
    (constraint.equality ? structure.terminal_equalities : structure.terminal_inequalities) = true;
    affine.push_back(constraint.residual);
  }
  for (const Constraint& constraint : path_constraints(problem)) {
    (constraint.equality ? structure.path_equalities : structure.path_inequalities) = true;
    affine.push_back(constraint.residual);
  }

  rates.push_back(problem.running_cost);
  structure.linear_in_control =
      !problem.controls.empty() && degree_at_most(1, rates, {SymbolKind::control});
  const std::vector unknowns{SymbolKind::state, SymbolKind::control, SymbolKind::parameter};
  structure.linear_quadratic =
      !structure.free_final_time && degree_at_most(1, affine, unknowns) &&
      degree_at_most(2, {problem.running_cost, problem.terminal_cost}, unknowns);
  return structure;
}

} // namespace ocbench
