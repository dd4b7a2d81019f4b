#include "reformulation/sine_transform.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include "model/standard_form.hpp"
#include "numerics/mesh.hpp"
#include "numerics/replay_check.hpp"
#include "numerics/simulation.hpp"

namespace ocbench {
namespace {

constexpr double guess_margin = 0.05;
constexpr int most_parts = 512;
constexpr int most_rows = 1 << 19;

/// Half the range, or the scale where there is one bound: the length over which the map bends.
double bend_length(const Variable& variable) {
  const double half = (variable.upper - variable.lower) / 2;
  return std::isfinite(half) && half > 0 ? half : variable.scale;
}

/// The bounded value of a free one, for numbers and expressions alike. The slope is at most 1.
template <typename Number>
Number bounded_value(const Variable& variable, const Number& free) {
  using std::sin, std::sqrt;
  if (!variable.bounded()) {
    return free;
  }
  const double length = bend_length(variable);
  if (variable.lower > -infinity && variable.upper < infinity) {
    return (variable.lower + variable.upper) / 2 +
           (variable.upper - variable.lower) / 2 * sin(free / length);
  }
  const Number distance = sqrt(length * length + free * free) - length;
  return variable.lower > -infinity ? variable.lower + distance : variable.upper - distance;
}

Expression free_guess(const Variable& variable) {
  const Expression guess = variable.guess.value_or(0);
  const double length = bend_length(variable);
  if (variable.lower > -infinity && variable.upper < infinity) {
    const Expression offset = (guess - (variable.lower + variable.upper) / 2) / length;
    return length * asin(min(max(offset, guess_margin - 1), 1 - guess_margin));
  }
  const Expression distance =
      max(variable.lower > -infinity ? guess - variable.lower : variable.upper - guess,
          guess_margin * length);
  return sqrt(distance * (distance + 2 * length));
}

void release(std::vector<Variable>& variables) {
  for (Variable& variable : variables) {
    if (variable.bounded()) {
      variable = {variable.name, -infinity, infinity, free_guess(variable), bend_length(variable)};
    }
  }
}

/// Each interval is cut until no part turns a control's sine by more than `angle`.
int parts_of(const Problem& problem, const Trajectory& free, int row, double angle) {
  double turn = 0;
  for (int i = 0; i < problem.control_count(); ++i) {
    if (problem.controls[i].bounded()) {
      turn = std::max(turn, std::abs(free.controls[row + 1][i] - free.controls[row][i]) /
                                bend_length(problem.controls[i]));
    }
  }
  const int most = std::clamp(most_rows / free.rows(), 1, most_parts);
  const bool jump = free.times[row + 1] == free.times[row];
  return jump ? 1 : static_cast<int>(std::clamp<double>(std::ceil(turn / angle), 1, most));
}

/// The answer in the bounded controls. The states of added rows are integrated from the row before.
Trajectory with_bounded_controls(const Problem& problem, const Trajectory& free, double angle) {
  Model model(problem);
  Simulator simulator(model);
  Trajectory result{
      {}, Matrix(0, model.states()), Matrix(0, model.controls()), Matrix(), free.parameters};
  for (int row = 0; row < free.rows(); ++row) {
    const int next = std::min(row + 1, free.rows() - 1);
    const int parts = next == row ? 1 : parts_of(problem, free, row, angle);
    Trajectory piece{uniform_mesh(free.times[row], free.times[next], parts),
                     Matrix(parts + 1, model.states()), Matrix(parts + 1, model.controls()),
                     Matrix(), free.parameters};
    for (int k = 0; k <= parts; ++k) {
      for (int i = 0; i < model.controls(); ++i) {
        const double start = free.controls[row][i];
        piece.controls[k][i] = bounded_value(problem.controls[i],
                                             start + (free.controls[next][i] - start) * k / parts);
      }
    }
    std::copy_n(free.states[row], model.states(), piece.states[0]);
    if (parts > 1) {
      simulator.simulate(piece);
    }
    for (int k = 0; k < parts; ++k) {
      result.times.push_back(piece.times[k]);
      result.states.append_row(piece.states[k]);
      result.controls.append_row(piece.controls[k]);
    }
  }
  if (!free.costates.empty()) {
    result.costates = interpolate(free.times, free.costates, result.times);
  }
  return result;
}

/// Adds rows until they cost the answer nothing that the solver claimed for it.
void restore_controls(const Problem& problem, const Request& request, Solution& solution) {
  const Trajectory free = std::move(solution.trajectory);
  ReplayCheck check(problem);
  // A chord misses the sine by an eighth of the angle squared.
  double angle = std::sqrt(request.tolerance);
  for (int attempt = 0;; ++attempt, angle /= 4) {
    solution.trajectory = with_bounded_controls(problem, free, angle);
    if (!solution.converged() || request.steps) {
      return;
    }
    const double error = check(solution.trajectory, request.tolerance).constraint_error();
    if (error <= 0.9 * request.tolerance) {
      return;
    }
    if (attempt == 2) {
      solution.end(
          Status::stalled,
          fmt::format(
              "carried back from the sine transform, the answer misses its constraints by {:.1e}",
              error));
      return;
    }
  }
}

} // namespace

Problem with_sine_transform(const Problem& problem, SineTargets targets) {
  Problem result = substituted(problem, [&](Symbol symbol) -> std::optional<Expression> {
    if (symbol.kind == SymbolKind::control && targets.controls) {
      return bounded_value(problem.controls[symbol.index], to_expression(symbol));
    }
    if (symbol.kind == SymbolKind::parameter && targets.parameters) {
      return bounded_value(problem.parameters[symbol.index], to_expression(symbol));
    }
    return std::nullopt;
  });
  if (targets.controls) {
    release(result.controls);
  }
  if (targets.parameters) {
    release(result.parameters);
  }
  return result;
}

Solution solve_through_sine(const Problem& problem, const Request& request, SineTargets targets,
                            const Solve& inner) {
  Solution solution = inner(with_sine_transform(problem, targets), request);
  note_reformulation(solution, "sine-transform");
  solution.tables.clear(); // gains and the like would be for the free variables
  if (solution.trajectory.empty()) {
    return solution;
  }
  for (int i = 0; i < problem.parameter_count() && targets.parameters; ++i) {
    double& value = solution.trajectory.parameters[i];
    value = bounded_value(problem.parameters[i], value);
  }
  if (targets.controls) {
    restore_controls(problem, request, solution);
  }
  return solution;
}

} // namespace ocbench
