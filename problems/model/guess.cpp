#include "model/guess.hpp"

#include <algorithm>

#include "expression/function.hpp"
#include "model/standard_form.hpp"

namespace ocbench {
namespace {

/// Keeps a NaN, so that a bad guess is reported and not hidden.
double inside(const Variable& variable, double value) {
  return std::min(std::max(value, variable.lower), variable.upper);
}

Expression state_guess(const State& state, const Expression& share_of_horizon) {
  if (state.guess) {
    return *state.guess;
  }
  const double start = state.initial.value_or(state.final.value_or(0));
  return start + (state.final.value_or(start) - start) * share_of_horizon;
}

} // namespace

Vector guessed_parameters(const Problem& problem) {
  Vector values;
  for (const Variable& parameter : problem.parameters) {
    values.push_back(inside(parameter, parameter.guess.value_or(0).constant().value_or(0)));
  }
  const auto index = final_time_parameter(problem);
  if (index && !(values[*index] > problem.initial_time)) {
    values[*index] = inside(problem.parameters[*index], problem.initial_time + 1);
  }
  return values;
}

Trajectory guessed_trajectory(const Problem& problem, const Vector& times) {
  const int rows = static_cast<int>(times.size());
  const int states = problem.state_count();
  Trajectory guess{times, Matrix(rows, states), Matrix(rows, problem.control_count()), Matrix(),
                   guessed_parameters(problem)};

  const Expression share = (Expression::time() - problem.initial_time) /
                           (final_time_at(problem, guess.parameters) - problem.initial_time);
  std::vector<Expression> formulas;
  for (const State& state : problem.states) {
    formulas.push_back(state_guess(state, share));
  }
  for (const Variable& control : problem.controls) {
    formulas.push_back(control.guess.value_or(0));
  }
  auto inputs = symbols(SymbolKind::parameter, problem.parameter_count());
  inputs.push_back({SymbolKind::time, 0});
  Function function(inputs, formulas, Backend::interpreter);

  Vector point = guess.parameters;
  point.push_back(0);
  Vector values(formulas.size());
  for (int row = 0; row < rows; ++row) {
    point.back() = times[row];
    function(point.data(), values.data());
    for (int i = 0; i < states; ++i) {
      guess.states[row][i] = inside(problem.states[i], values[i]);
    }
    for (int i = 0; i < problem.control_count(); ++i) {
      guess.controls[row][i] = inside(problem.controls[i], values[states + i]);
    }
  }
  return guess;
}

} // namespace ocbench
