#include "papers/burachik/published/linear_quadratic.hpp"

#include <algorithm>
#include <cmath>

#include "model/standard_form.hpp"
#include "numerics/dense.hpp"

namespace ocbench::burachik {
namespace {

/// Each function's derivatives and then its value, row by row.
std::vector<Expression> affine_rows(const std::vector<Expression>& functions,
                                    const std::vector<Symbol>& variables) {
  const std::size_t columns = variables.size() + 1;
  std::vector<Expression> rows(functions.size() * columns);
  for (const SparseEntry& entry : jacobian(functions, variables)) {
    rows[entry.row * columns + entry.column] = entry.value;
  }
  for (std::size_t row = 0; row < functions.size(); ++row) {
    rows[row * columns + variables.size()] = functions[row];
  }
  return rows;
}

std::vector<Expression> running_coefficients(const Problem& problem) {
  const std::vector<Symbol> variables = stage_variables(problem);
  std::vector<Expression> coefficients(variables.size());
  for (const SparseEntry& entry : hessian(problem.running_cost, variables)) {
    if (entry.row == entry.column) {
      coefficients[entry.row] = entry.value;
    }
  }
  const std::vector<Expression> linear = affine_rows({problem.running_cost}, variables);
  coefficients.insert(coefficients.end(), linear.begin(), linear.end());
  return coefficients;
}

/// Reads the terminal cost, through its gradient, and the terminal constraints.
void read_end(const Problem& problem, LinearQuadratic& model) {
  const int n = model.states;
  const std::vector<Symbol> states = symbols(SymbolKind::state, n);
  std::vector<Expression> functions = gradient(problem.terminal_cost, states);
  functions.push_back(problem.terminal_cost);
  for (const Constraint& constraint : terminal_constraints(problem)) {
    functions.push_back(constraint.residual);
  }
  const Vector rows = evaluate(affine_rows(functions, states), [&](Symbol symbol) {
    return symbol.kind == SymbolKind::time ? model.final_time : 0.0;
  });
  model.terminal_curvature = model.end_rows = Matrix(0, n);
  for (int i = 0; i < static_cast<int>(functions.size()); ++i) {
    const double* row = &rows[i * (n + 1)];
    if (i < n) {
      model.terminal_curvature.append_row(row);
      model.terminal_slope.push_back(row[n]);
    } else if (i == n) {
      model.terminal_constant = row[n];
    } else {
      model.end_rows.append_row(row);
      model.end_values.push_back(-row[n]);
    }
  }
}

double typical_size(const Variable& variable, std::optional<double> initial = {},
                    std::optional<double> final = {}) {
  const double ends = std::max(std::abs(initial.value_or(0)), std::abs(final.value_or(0)));
  const double nearest = std::abs(std::clamp(0.0, variable.lower, variable.upper));
  const double farthest = std::max(std::abs(variable.lower), std::abs(variable.upper));
  const double size = std::max({ends, nearest, std::min(variable.scale, farthest)});
  return size > 0 ? size : variable.scale;
}

} // namespace

LinearQuadratic::LinearQuadratic(const Problem& problem)
    : states(problem.state_count()), controls(problem.control_count()),
      initial_time(problem.initial_time), final_time(final_time_at(problem, {})),
      cost_scale(problem.cost_scale) {
  const PreparationTimer timer;
  std::vector<Expression> rates;
  for (const State& state : problem.states) {
    rates.push_back(state.rate);
    box.push_back(static_cast<const Variable&>(state));
    initial.push_back(state.initial);
    typical_sizes.push_back(typical_size(state, state.initial, state.final));
    dynamics_vary = dynamics_vary || depends_on(state.rate, SymbolKind::time);
  }
  for (const Variable& control : problem.controls) {
    box.push_back(control);
    typical_sizes.push_back(typical_size(control));
  }
  cost_varies = depends_on(problem.running_cost, SymbolKind::time);
  dynamics = function_of_time(affine_rows(rates, stage_variables(problem)));
  running_cost = function_of_time(running_coefficients(problem));
  read_end(problem, *this);
}

double LinearQuadratic::terminal_cost(const double* final_states) const {
  double sum = terminal_constant;
  for (int i = 0; i < states; ++i) {
    sum += final_states[i] *
           (terminal_slope[i] + 0.5 * dot(terminal_curvature[i], final_states, states));
  }
  return sum;
}

Function function_of_time(const std::vector<Expression>& expressions) {
  const std::vector<Expression> at_origin = substitute(expressions, [](Symbol symbol) {
    return symbol.kind == SymbolKind::time ? std::nullopt : std::optional<Expression>(0.0);
  });
  // Constants are read once for each mesh, which would not repay compiling them.
  const bool constant = symbols_in(at_origin).empty();
  return {{Symbol{}}, at_origin, constant ? Backend::interpreter : Backend::fastest};
}

} // namespace ocbench::burachik
