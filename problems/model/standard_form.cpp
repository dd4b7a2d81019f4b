#include "model/standard_form.hpp"

namespace ocbench {

Constraint to_constraint(const Relation& relation) {
  return {relation.comparison == Comparison::at_least ? relation.right - relation.left
                                                      : relation.left - relation.right,
          relation.comparison == Comparison::equal};
}

std::vector<Constraint> terminal_constraints(const Problem& problem) {
  std::vector<Constraint> constraints;
  for (int i = 0; i < problem.state_count(); ++i) {
    if (const auto final = problem.states[i].final) {
      constraints.push_back({Expression::state(i) - *final, true});
    }
  }
  for (const Relation& relation : problem.terminal) {
    constraints.push_back(to_constraint(relation));
  }
  return constraints;
}

std::vector<Constraint> path_constraints(const Problem& problem) {
  std::vector<Constraint> constraints;
  constraints.reserve(problem.path.size());
  for (const Relation& relation : problem.path) {
    constraints.push_back(to_constraint(relation));
  }
  return constraints;
}

double cost_sign(const Problem& problem) { return problem.sense == Sense::maximize ? -1 : 1; }

Problem minimised(Problem problem) {
  problem.running_cost = cost_sign(problem) * problem.running_cost;
  problem.terminal_cost = cost_sign(problem) * problem.terminal_cost;
  problem.sense = Sense::minimize;
  return problem;
}

std::optional<int> final_time_parameter(const Problem& problem) {
  const auto symbol = as_symbol(problem.final_time);
  return symbol ? std::optional(symbol->index) : std::nullopt;
}

double final_time_at(const Problem& problem, const Vector& parameters) {
  const auto index = final_time_parameter(problem);
  return index ? parameters[*index] : problem.final_time.constant().value();
}

std::vector<Symbol> stage_variables(const Problem& problem) {
  auto variables = symbols(SymbolKind::state, problem.state_count());
  for (const auto& more : {symbols(SymbolKind::control, problem.control_count()),
                           symbols(SymbolKind::parameter, problem.parameter_count())}) {
    variables.insert(variables.end(), more.begin(), more.end());
  }
  return variables;
}

Problem substituted(Problem problem, const Substitution& substitution) {
  std::vector<Expression*> places{&problem.running_cost, &problem.terminal_cost};
  const auto add_guess = [&](Variable& variable) {
    if (variable.guess) {
      places.push_back(&*variable.guess);
    }
  };
  for (State& state : problem.states) {
    places.push_back(&state.rate);
    add_guess(state);
  }
  for (Variable& control : problem.controls) {
    add_guess(control);
  }
  for (auto* relations : {&problem.terminal, &problem.path}) {
    for (Relation& relation : *relations) {
      places.insert(places.end(), {&relation.left, &relation.right});
    }
  }

  std::vector<Expression> expressions;
  expressions.reserve(places.size());
  for (const Expression* place : places) {
    expressions.push_back(*place);
  }
  expressions = substitute(expressions, substitution);
  for (std::size_t i = 0; i < places.size(); ++i) {
    *places[i] = expressions[i];
  }
  problem.definitions.clear();
  problem.texts.clear();
  return problem;
}

} // namespace ocbench
