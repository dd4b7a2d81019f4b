#include "reformulation/unknown_constants.hpp"

#include <algorithm>
#include <utility>

#include "model/guess.hpp"
#include "model/standard_form.hpp"

namespace ocbench {
namespace {

Matrix first_columns(const Matrix& matrix, int columns) {
  if (matrix.empty()) {
    return matrix;
  }
  Matrix result(matrix.rows(), columns);
  for (int row = 0; row < matrix.rows(); ++row) {
    std::copy_n(matrix[row], columns, result[row]);
  }
  return result;
}

/// States as relations what will no longer be a state's own bound or final value. All final values
/// move, so that the terminal constraints keep their order.
void spell_out_conditions(Problem& problem) {
  std::vector<Relation> finals;
  for (int i = 0; i < problem.state_count(); ++i) {
    State& state = problem.states[i];
    if (state.final) {
      finals.push_back({Expression::state(i), Comparison::equal, *state.final});
      state.final.reset();
    }
    if (!state.initial && state.lower > -infinity) {
      problem.path.push_back(
          {Expression::state(i), Comparison::at_least, std::exchange(state.lower, -infinity)});
    }
    if (!state.initial && state.upper < infinity) {
      problem.path.push_back(
          {Expression::state(i), Comparison::at_most, std::exchange(state.upper, infinity)});
    }
  }
  problem.terminal.insert(problem.terminal.begin(), finals.begin(), finals.end());
}

} // namespace

Problem with_starts_as_parameters(const Problem& problem) {
  const Trajectory guess = guessed_trajectory(problem, {problem.initial_time});
  Problem result = problem;
  spell_out_conditions(result);
  std::vector<std::optional<Expression>> replacements(problem.states.size());
  for (int i = 0; i < problem.state_count(); ++i) {
    State& state = result.states[i];
    if (!state.initial) {
      const Expression start = result.add_parameter(state.name + "(start)", guess.states[0][i]);
      result.parameters.back().scale = state.scale;
      replacements[i] = Expression::state(i) + start;
      state.initial = 0;
      if (state.guess) {
        state.guess = *state.guess - start;
      }
    }
  }
  return substituted(result, [&](Symbol symbol) {
    return symbol.kind == SymbolKind::state ? replacements[symbol.index] : std::nullopt;
  });
}

Solution solve_starts_as_parameters(const Problem& problem, const Request& request,
                                    const Solve& inner) {
  Solution solution = inner(with_starts_as_parameters(problem), request);
  note_reformulation(solution, "starts-as-parameters");
  Trajectory& answer = solution.trajectory;
  if (answer.empty()) {
    return solution;
  }
  int next = problem.parameter_count();
  for (int i = 0; i < problem.state_count(); ++i) {
    const double start = problem.states[i].initial ? 0 : answer.parameters[next++];
    for (int row = 0; row < answer.rows(); ++row) {
      answer.states[row][i] += start;
    }
  }
  answer.parameters.resize(problem.parameters.size());
  return solution;
}

Problem with_parameters_as_states(const Problem& problem) {
  const Vector guesses = guessed_parameters(problem);
  Problem result = substituted(problem, [&](Symbol symbol) {
    return symbol.kind == SymbolKind::parameter
               ? std::optional(Expression::state(problem.state_count() + symbol.index))
               : std::nullopt;
  });
  // Guesses may use parameters but not states, so they get the parameters' values.
  const Problem guessed = substituted(problem, [&](Symbol symbol) {
    return symbol.kind == SymbolKind::parameter ? std::optional<Expression>(guesses[symbol.index])
                                                : std::nullopt;
  });
  result.controls = guessed.controls;
  for (int i = 0; i < problem.state_count(); ++i) {
    result.states[i].guess = guessed.states[i].guess;
  }
  for (int i = 0; i < problem.parameter_count(); ++i) {
    result.states.push_back({problem.parameters[i]});
    result.states.back().guess = guesses[i];
  }
  result.parameters.clear();
  return result;
}

Solution solve_parameters_as_states(const Problem& problem, const Request& request,
                                    const Solve& inner) {
  Solution solution = inner(with_parameters_as_states(problem), request);
  note_reformulation(solution, "parameters-as-states");
  Trajectory& answer = solution.trajectory;
  if (!answer.empty()) {
    answer.parameters.assign(answer.states[0] + problem.state_count(),
                             answer.states[0] + answer.states.columns());
    answer.states = first_columns(answer.states, problem.state_count());
    answer.costates = first_columns(answer.costates, problem.state_count());
  }
  return solution;
}

} // namespace ocbench
