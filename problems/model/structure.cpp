#include <algorithm>

#include "model/features.hpp"
#include "model/normal_form.hpp"
#include "model/standard_form.hpp"

namespace ocbench {
namespace {

template <typename List>
bool any_bounded(const List& variables) {
  return std::any_of(variables.begin(), variables.end(),
                     [](const Variable& variable) { return variable.bounded(); });
}

bool degree_at_most(int most, const std::vector<Expression>& expressions,
                    const std::vector<SymbolKind>& kinds = {SymbolKind::state, SymbolKind::control,
                                                            SymbolKind::parameter}) {
  const auto found = degrees(expressions, kinds);
  return std::all_of(found.begin(), found.end(), [&](int degree) { return degree <= most; });
}

/// Adds what one phase has. The two claims of linearity start out true, and it may refute them.
void add_phase(const Problem& problem, Structure& structure) {
  structure.control_bounds |= any_bounded(problem.controls);
  structure.state_bounds |= any_bounded(problem.states);

  std::vector<Expression> rates;
  for (const State& state : problem.states) {
    rates.push_back(state.rate);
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
  for (const State& state : problem.states) {
    if (state.initial_expression) {
      affine.push_back(*state.initial_expression);
    }
  }
  for (const Relation& relation : problem.initial_constraints) {
    affine.push_back(to_constraint(relation).residual);
  }
  for (const Problem::Algebraic& algebraic : problem.algebraics) {
    affine.push_back(to_constraint(algebraic.equation).residual);
    rates.push_back(affine.back());
  }

  rates.push_back(problem.running_cost);
  structure.linear_in_control =
      structure.linear_in_control && degree_at_most(1, rates, {SymbolKind::control});
  structure.linear_quadratic = structure.linear_quadratic && problem.final_time.constant() &&
                               !problem.free_initial_time && degree_at_most(1, affine) &&
                               degree_at_most(2, {problem.running_cost, problem.terminal_cost});
}

bool points_are_linear_quadratic(const NormalForm& form) {
  std::vector<Expression> affine;
  std::vector<Expression> costs{form.initial_cost};
  for (const NormalPhase& phase : form.phases) {
    affine.insert(affine.end(), phase.jump.begin(), phase.jump.end());
    affine.insert(affine.end(), phase.measured.begin(), phase.measured.end());
  }
  for (const InnerTime& inner : form.inner_times) {
    for (const PointTerms& terms : inner.terms) {
      costs.push_back(terms.cost);
      affine.insert(affine.end(), terms.jump.begin(), terms.jump.end());
      for (const KeyedRelation& keyed : terms.relations) {
        affine.push_back(to_constraint(keyed.relation).residual);
      }
    }
  }
  return degree_at_most(1, affine) && degree_at_most(2, costs);
}

} // namespace

Structure structure_of(const Problem& problem) {
  Structure structure{wider_features_of(problem)};
  structure.parameter_bounds = any_bounded(problem.parameters);
  structure.parameters = !problem.parameters.empty();
  structure.free_final_time = final_time_parameter(problem).has_value();
  for (const State& state : problem.states) {
    structure.free_initial_states |= !state.initial && !state.initial_expression;
  }
  structure.linear_in_control = problem.controls.size() > problem.algebraics.size();
  structure.linear_quadratic = true;
  if (fits_model(structure)) {
    add_phase(problem, structure);
    return structure;
  }
  const NormalForm form = normal_form(problem);
  for (const NormalPhase& phase : form.phases) {
    add_phase(phase.problem, structure);
  }
  structure.linear_quadratic = structure.linear_quadratic && points_are_linear_quadratic(form);
  return structure;
}

} // namespace ocbench
