#include "model/standard_form.hpp"

#include <algorithm>

#include "expression/graph.hpp"
#include "model/places.hpp"

namespace ocbench {

Constraint to_constraint(const Relation& relation) {
  return {relation.comparison == Comparison::at_least ? relation.right - relation.left
                                                      : relation.left - relation.right,
          relation.comparison == Comparison::equal};
}

bool always_holds(const Relation& relation) {
  const double side = relation.comparison == Comparison::at_most ? infinity : -infinity;
  return relation.comparison != Comparison::equal &&
         (relation.right.constant() == side || relation.left.constant() == -side);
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
  for (Problem::Phase& phase : problem.phases) {
    if (phase.running_cost) {
      phase.running_cost = cost_sign(problem) * *phase.running_cost;
    }
    phase.terminal_cost = cost_sign(problem) * phase.terminal_cost;
  }
  problem.sense = Sense::minimize;
  return problem;
}

std::optional<int> final_time_parameter(const Problem& problem) {
  const auto symbol = as_symbol(problem.final_time);
  return symbol ? std::optional(symbol->index) : std::nullopt;
}

double final_time_at(const Problem& problem, const Vector& parameters) {
  return time_at(problem.final_time, parameters);
}

Expression initial_time_of(const Problem& problem) {
  return problem.free_initial_time.value_or(problem.initial_time);
}

double initial_time_at(const Problem& problem, const Vector& parameters) {
  return time_at(initial_time_of(problem), parameters);
}

std::vector<Expression> boundaries_of(const Problem& problem) {
  std::vector<Expression> boundaries{initial_time_of(problem)};
  for (const Problem::Phase& phase : problem.phases) {
    if (phase.until) {
      boundaries.push_back(*phase.until);
    }
  }
  boundaries.push_back(problem.final_time);
  return boundaries;
}

double time_at(const Expression& boundary, const Vector& parameters) {
  const auto symbol = as_symbol(boundary);
  return symbol ? parameters[symbol->index] : boundary.constant().value();
}

std::optional<TimeSpan> named_times(const Problem& problem) {
  TimeSpan span{infinity, -infinity};
  const auto add = [&](double time) {
    span = {std::min(span.first, time), std::max(span.last, time)};
  };
  for (const Problem::Measurement& measurement : problem.measurements) {
    std::for_each(measurement.times.begin(), measurement.times.end(), add);
  }
  std::vector<Expression> naming;
  for_each_formula(problem, [&](const Expression& expression) {
    if (contains(expression, has_at)) {
      naming.push_back(expression);
    }
  });
  for (const Graph::Vertex& vertex : Graph(naming).vertices) {
    if (vertex.operation == Operation::at) {
      add(vertex.expression.node().value);
    }
  }
  return span.first <= span.last ? std::optional(span) : std::nullopt;
}

double value_of(Symbol symbol, const Trajectory& trajectory, int row) {
  switch (symbol.kind) {
  case SymbolKind::state:
    return trajectory.states[row][symbol.index];
  case SymbolKind::control:
    return trajectory.controls[row][symbol.index];
  case SymbolKind::parameter:
    return trajectory.parameters[symbol.index];
  default:
    return trajectory.times[row];
  }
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
  Places places;
  places.add_all(problem);
  places.rewrite([&](const std::vector<Expression>& all) { return substitute(all, substitution); });
  problem.definitions.clear();
  problem.texts.clear();
  return problem;
}

} // namespace ocbench
