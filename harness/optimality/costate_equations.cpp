#include "optimality/costate_equations.hpp"

#include <algorithm>

namespace ocbench::optimality {
namespace {

bool any_uses_controls(const std::vector<Expression>& expressions) {
  return std::any_of(expressions.begin(), expressions.end(),
                     [](const Expression& each) { return depends_on(each, SymbolKind::control); });
}

/// Equations that hold where the controls minimise a convex H within their bounds.
std::vector<Problem::Algebraic> minimising_controls(const Subject& subject, int phase,
                                                    const Hamiltonian& hamiltonian) {
  const Problem& problem = subject.problem(phase);
  const auto slopes =
      gradient(hamiltonian.value, symbols(SymbolKind::control, problem.control_count()));
  std::vector<Problem::Algebraic> equations;
  for (int i = 0; i < problem.control_count(); ++i) {
    const double distance = subject.distance({SymbolKind::control, i}, phase);
    const Expression moved =
        Expression::control(i) -
        slopes[i] * (distance * distance * subject.horizon() / subject.cost_unit());
    equations.push_back({i,
                         {Expression::control(i), Comparison::equal,
                          min(max(moved, problem.controls[i].lower), problem.controls[i].upper)}});
  }
  return equations;
}

} // namespace

CostateEquations::CostateEquations(const Subject& subject, int phase,
                                   const Hamiltonian& hamiltonian)
    : line(subject.problem(phase).control_count()), bulge(line + hamiltonian.states),
      densities(bulge + hamiltonian.states),
      fraction(densities + static_cast<int>(hamiltonian.constraints.size())),
      stretches(fraction + 1), inputs(stretches + 4), parameters(hamiltonian.states),
      slack(parameters + subject.problem(phase).parameter_count()), boundaries(slack + 1) {
  const Problem& own = subject.problem(phase);
  const int states = hamiltonian.states;
  variables = symbols(SymbolKind::state, states);
  for (const Symbol parameter : symbols(SymbolKind::parameter, own.parameter_count())) {
    variables.push_back(parameter);
  }
  for (const Symbol variable : variables) {
    floors.push_back(1e-2 * subject.cost_unit() / subject.distance(variable));
  }
  floors.push_back(subject.cost_unit());
  floors.resize(boundaries + 2, subject.cost_unit() / subject.horizon());
  rates = gradient(hamiltonian.value, variables);

  problem.controls = own.controls;
  problem.controls.resize(inputs);
  problem.parameters = own.parameters;
  problem.algebraics = own.algebraics;
  Expression constraint_term = hamiltonian.constraint_term;
  if (subject.convex && any_uses_controls(rates)) {
    gives_bound = own.algebraics.empty();
    if (gives_bound) {
      // The slack belongs to the answer's controls, so those come in a second time.
      problem.algebraics = minimising_controls(subject, phase, hamiltonian);
      constraint_term =
          substitute({constraint_term}, [&](Symbol symbol) -> std::optional<Expression> {
            return symbol.kind == SymbolKind::control ? Expression::control(inputs + symbol.index)
                                                      : to_expression(symbol);
          })[0];
    }
  }
  problem.controls.resize(inputs + own.control_count());
  rates.push_back(-constraint_term);

  const Expression by_time = gradient(hamiltonian.value, {{SymbolKind::time, 0}})[0];
  for (const int end : {0, 1}) {
    const bool moves = as_symbol(end == 0 ? initial_time_of(own) : own.final_time).has_value();
    const int weight = stretches + 2 * end;
    rates.push_back(moves ? by_time * Expression::control(weight) +
                                hamiltonian.value * Expression::control(weight + 1)
                          : 0);
  }

  const Expression along = Expression::control(fraction);
  const Expression arch = along * (1 - along);
  const auto in_inputs = [&](Symbol symbol) -> std::optional<Expression> {
    if (symbol.kind == SymbolKind::time) {
      return -Expression::time();
    }
    if (symbol.kind != SymbolKind::state) {
      return {};
    }
    if (symbol.index < states) {
      return Expression::control(line + symbol.index) +
             arch * Expression::control(bulge + symbol.index);
    }
    return symbol.index < 2 * states ? Expression::state(symbol.index - states)
                                     : Expression::control(densities + symbol.index - 2 * states);
  };
  rates = substitute(rates, in_inputs);
  for (Problem::Algebraic& algebraic : problem.algebraics) {
    const auto sides = substitute({algebraic.equation.left, algebraic.equation.right}, in_inputs);
    algebraic.equation = {sides[0], Comparison::equal, sides[1]};
  }
}

} // namespace ocbench::optimality
