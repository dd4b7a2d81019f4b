#include "numerics/replay_check.hpp"

#include <cmath>

#include <fmt/core.h>

#include "model/standard_form.hpp"
#include "numerics/dense.hpp"
#include "numerics/simulation.hpp"

namespace ocbench {
namespace {

/// Steps of the replay in each interval. The error of a fourth-order step falls 256 times.
constexpr int parts = 4;
/// Amplifications, each on the safe side of the one at which the referee cuts a horizon.
constexpr double growth_to_cut = 1e5;
constexpr double growth_of_piece = 500;

Function compile_sides(const Problem& problem, const std::vector<Relation>& relations) {
  if (relations.empty()) {
    return {};
  }
  std::vector<Expression> sides;
  for (const Relation& relation : relations) {
    sides.insert(sides.end(), {relation.left, relation.right});
  }
  auto inputs = stage_variables(problem);
  inputs.push_back({SymbolKind::time, 0});
  return {inputs, sides};
}

/// The controls from one row to another on `parts` times as many rows, with the first states.
Trajectory subdivided(const Trajectory& answer, int first, int last) {
  const int rows = (last - first) * parts + 1;
  const int controls = answer.controls.columns();
  Trajectory fine{Vector(rows), Matrix(rows, answer.states.columns()), Matrix(rows, controls),
                  Matrix(), answer.parameters};
  for (int row = 0; row < rows; ++row) {
    const int left = first + row / parts;
    const int right = std::min(left + 1, last);
    const double along = static_cast<double>(row % parts) / parts;
    fine.times[row] = answer.times[left] + along * (answer.times[right] - answer.times[left]);
    for (int i = 0; i < controls; ++i) {
      fine.controls[row][i] =
          answer.controls[left][i] + along * (answer.controls[right][i] - answer.controls[left][i]);
    }
  }
  std::copy_n(answer.states[first], answer.states.columns(), fine.states[0]);
  return fine;
}

void raise(double& largest, double error) {
  largest = std::isnan(error) ? infinity : std::max(largest, error);
}

void check_bounds(const Variable& variable, double value, double size,
                  ReplayCheck::Estimate& estimate) {
  const double error = std::max(variable.lower - value, value - variable.upper) / size;
  if (error > estimate.inequality_error) {
    estimate.inequality_error = error;
    estimate.worst_inequality =
        (value < variable.lower ? "the lower bound of " : "the upper bound of ") + variable.name;
  }
}

} // namespace

ReplayCheck::ReplayCheck(const Problem& problem)
    : problem_(problem), model_(problem), path_sides_(compile_sides(problem, problem.path)),
      terminal_sides_(compile_sides(problem, problem.terminal)) {}

ReplayCheck::Estimate ReplayCheck::operator()(const Trajectory& answer) {
  Trajectory replay{
      {}, Matrix(0, model_.states()), Matrix(0, model_.controls()), Matrix(), answer.parameters};
  const Vector sizes = column_sizes(problem_.states, answer.states);
  const auto restarts = restart_rows(answer, sizes);
  Simulator simulator(model_);
  Estimate estimate;
  for (std::size_t next = 1; next < restarts.size(); ++next) {
    const int first = restarts[next - 1];
    Trajectory piece = subdivided(answer, first, restarts[next]);
    for (int i = 0; i < model_.states() && first == 0; ++i) {
      piece.states[0][i] = problem_.states[i].initial.value_or(piece.states[0][i]);
    }
    estimate.cost += simulator.integrate(piece);
    for (int row = 0; row < piece.rows(); ++row) {
      for (int i = 0; i < model_.states() && row % parts == 0; ++i) {
        raise(estimate.state_error,
              std::abs(answer.states[first + row / parts][i] - piece.states[row][i]) / sizes[i]);
      }
      replay.times.push_back(piece.times[row]);
      replay.states.append_row(piece.states[row]);
      replay.controls.append_row(piece.controls[row]);
    }
  }
  estimate.cost += simulator.end_cost(replay);
  if (!std::isfinite(estimate.cost)) {
    estimate.state_error = infinity;
    return estimate;
  }
  check_variables(replay, estimate);
  check_relations(replay, false, estimate);
  check_relations(replay, true, estimate);
  return estimate;
}

/// The first and last rows, and between them those at which a disturbance has grown enough.
std::vector<int> ReplayCheck::restart_rows(const Trajectory& answer, const Vector& sizes) {
  const int states = model_.states();
  Vector disturbance(states);
  for (int i = 0; i < states; ++i) {
    disturbance[i] = sizes[i] * std::cos(i); // along no special direction
  }
  Vector values(model_.stage_rows());
  Matrix jacobian(model_.stage_rows(), model_.stage_columns());
  const auto linearised = [&](int /*half_steps*/, const double* at, double* out) {
    for (int i = 0; i < states; ++i) {
      out[i] = dot(jacobian[i], at, states);
    }
  };
  RungeKutta stepper(states);
  std::vector<int> rows{0};
  double growth = 1;
  double piece_growth = 1;
  for (int row = 0; row + 1 < answer.rows(); ++row) {
    if (piece_growth > growth_of_piece) {
      rows.push_back(row);
      piece_growth = 1;
    }
    model_.stage_jacobian(
        {answer.times[row], answer.states[row], answer.controls[row], answer.parameters.data()},
        values.data(), jacobian.data());
    for (int part = 0; part < parts; ++part) {
      stepper.advance(linearised, (answer.times[row + 1] - answer.times[row]) / parts,
                      disturbance.data(), disturbance.data());
    }
    double length = 0;
    for (int i = 0; i < states; ++i) {
      length = std::max(length, std::abs(disturbance[i]) / sizes[i]);
    }
    for (double& component : disturbance) {
      component /= length;
    }
    growth *= length;
    piece_growth = std::max(1.0, piece_growth * length);
  }
  rows.resize(growth > growth_to_cut ? rows.size() : 1);
  rows.push_back(answer.rows() - 1);
  return rows;
}

void ReplayCheck::check_variables(const Trajectory& replay, Estimate& estimate) const {
  const auto check_columns = [&](const auto& variables, const Matrix& values) {
    Vector sizes = column_sizes(variables, values);
    for (int i = 0; i < values.columns(); ++i) {
      for (int row = 0; row < values.rows() && variables[i].bounded(); ++row) {
        check_bounds(variables[i], values[row][i], sizes[i], estimate);
      }
    }
    return sizes;
  };
  check_columns(problem_.controls, replay.controls);
  const Vector sizes = check_columns(problem_.states, replay.states);
  for (int i = 0; i < problem_.state_count(); ++i) {
    if (const auto final = problem_.states[i].final) {
      raise(estimate.equality_error,
            std::abs(replay.states[replay.rows() - 1][i] - *final) / sizes[i]);
    }
  }
  for (int i = 0; i < problem_.parameter_count(); ++i) {
    const Variable& parameter = problem_.parameters[i];
    const double value = replay.parameters[i];
    check_bounds(parameter, value, std::max(parameter.scale, std::abs(value)), estimate);
  }
}

void ReplayCheck::check_relations(const Trajectory& replay, bool terminal, Estimate& estimate) {
  const auto& relations = terminal ? problem_.terminal : problem_.path;
  Function& function = terminal ? terminal_sides_ : path_sides_;
  Vector inputs(function.input_count());
  Vector sides(function.output_count());
  for (int row = terminal ? replay.rows() - 1 : 0; row < replay.rows() && function; ++row) {
    auto next = std::copy_n(replay.states[row], model_.states(), inputs.begin());
    next = std::copy_n(replay.controls[row], model_.controls(), next);
    *std::copy(replay.parameters.begin(), replay.parameters.end(), next) = replay.times[row];
    function(inputs.data(), sides.data());
    for (std::size_t i = 0; i < relations.size(); ++i) {
      const double left = sides[2 * i];
      const double right = sides[2 * i + 1];
      const double excess = (left - right) / std::max({1.0, std::abs(left), std::abs(right)});
      const double before = estimate.inequality_error;
      if (relations[i].comparison == Comparison::equal) {
        raise(estimate.equality_error, std::abs(excess));
      } else {
        raise(estimate.inequality_error,
              relations[i].comparison == Comparison::at_most ? excess : -excess);
      }
      if (estimate.inequality_error > before) {
        estimate.worst_inequality =
            fmt::format("{} constraint {}", terminal ? "terminal" : "path", i + 1);
      }
    }
  }
}

} // namespace ocbench
