#include "reformulation/unknown_constants.hpp"

#include <algorithm>
#include <utility>

#include "model/guess.hpp"
#include "model/standard_form.hpp"

namespace ocbench {
namespace {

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

/// The states' initial values, in the problem's parameters and one more for each that is free.
std::vector<Expression> starts_of(const Problem& problem) {
  std::vector<Expression> starts;
  int next = problem.parameter_count();
  for (const State& state : problem.states) {
    starts.push_back(state.initial              ? *state.initial
                     : state.initial_expression ? *state.initial_expression
                                                : Expression::parameter(next++));
  }
  // A state that carries initial(e) starts from a function of the other states' starts.
  return substitute(starts, [&](Symbol symbol) {
    return symbol.kind == SymbolKind::state ? std::optional(starts[symbol.index]) : std::nullopt;
  });
}

} // namespace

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

Problem with_starts_as_parameters(const Problem& problem, const Expression& initial_cost) {
  const Trajectory guess =
      guessed_trajectory(problem, {initial_time_at(problem, guessed_parameters(problem))});
  const std::vector<Expression> starts = starts_of(problem);
  Problem result = problem;
  spell_out_conditions(result);
  result.initial_constraints.clear();
  std::vector<std::optional<Expression>> replacements(problem.states.size());
  for (int i = 0; i < problem.state_count(); ++i) {
    State& state = result.states[i];
    if (state.initial) {
      continue;
    }
    if (!state.initial_expression) {
      result.add_parameter(state.name + "(start)", guess.states[0][i]);
      result.parameters.back().scale = state.scale;
    }
    replacements[i] = Expression::state(i) + starts[i];
    state.initial = 0;
    state.initial_expression.reset();
    if (state.guess) {
      state.guess = *state.guess - starts[i];
    }
  }
  result = substituted(result, [&](Symbol symbol) {
    return symbol.kind == SymbolKind::state ? replacements[symbol.index] : std::nullopt;
  });

  const auto at_start = [&](const Expression& expression) {
    return substitute({expression}, [&](Symbol symbol) {
      return symbol.kind == SymbolKind::state  ? std::optional(starts[symbol.index])
             : symbol.kind == SymbolKind::time ? std::optional(initial_time_of(problem))
                                               : std::nullopt;
    })[0];
  };
  result.terminal_cost = result.terminal_cost + at_start(initial_cost);
  for (const auto& [left, comparison, right] : problem.initial_constraints) {
    result.terminal.push_back({at_start(left), comparison, at_start(right)});
  }
  return result;
}

void restore_starts(const Problem& problem, Solution& solution) {
  note_reformulation(solution, "starts-as-parameters");
  Trajectory& answer = solution.trajectory;
  if (answer.empty()) {
    return;
  }
  const Vector starts =
      evaluate(starts_of(problem), [&](Symbol symbol) { return answer.parameters[symbol.index]; });
  for (int i = 0; i < problem.state_count(); ++i) {
    for (int row = 0; row < answer.rows() && !problem.states[i].initial; ++row) {
      answer.states[row][i] += starts[i];
    }
  }
  answer.parameters.resize(problem.parameters.size());
}

Solution solve_starts_as_parameters(const Problem& problem, const Request& request,
                                    const Solve& inner) {
  Solution solution = inner(with_starts_as_parameters(problem), request);
  restore_starts(problem, solution);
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
