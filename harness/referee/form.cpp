#include "referee/form.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include <fmt/format.h>

#include "model/standard_form.hpp"

namespace ocbench::referee {
namespace {

using Fault = std::optional<std::string>;

Fault shape_fault(const Problem& problem, const Trajectory& trajectory) {
  const auto fits = [&](const Matrix& matrix, int columns) {
    return matrix.rows() == trajectory.rows() && matrix.columns() == columns;
  };
  if (problem.control_count() > 0 && !fits(trajectory.controls, problem.control_count())) {
    return fmt::format("its controls are not {} rows of {}", trajectory.rows(),
                       problem.control_count());
  }
  if (!trajectory.states.empty() && !fits(trajectory.states, problem.state_count())) {
    return fmt::format("its states are not {} rows of {}", trajectory.rows(),
                       problem.state_count());
  }
  if (trajectory.parameters.size() != problem.parameters.size()) {
    return fmt::format("it has {} parameters and the problem has {}", trajectory.parameters.size(),
                       problem.parameters.size());
  }
  return {};
}

Fault number_fault(const Problem& problem, const Trajectory& trajectory) {
  for (int i = 0; i < problem.parameter_count(); ++i) {
    if (!std::isfinite(trajectory.parameters[i])) {
      return fmt::format("parameter {} is not finite", problem.parameters[i].name);
    }
  }
  std::vector<bool> algebraic(problem.controls.size());
  for (const Problem::Algebraic& each : problem.algebraics) {
    algebraic[each.control] = true;
  }
  for (int row = 0; row < trajectory.rows(); ++row) {
    const double time = trajectory.times[row];
    if (!std::isfinite(time)) {
      return fmt::format("the time in row {} is not finite", row + 1);
    }
    if (row > 0 && time < trajectory.times[row - 1]) {
      return fmt::format("time goes backward in row {}", row + 1);
    }
    for (int i = 0; i < problem.control_count(); ++i) {
      if (!algebraic[i] && !std::isfinite(trajectory.controls[row][i])) {
        return fmt::format("control {} is not finite at t = {:.6g}", problem.controls[i].name,
                           time);
      }
    }
  }
  return {};
}

/// A NaN is a state that was not given, and only a free initial state has to be.
Fault state_fault(const Problem& problem, const Trajectory& trajectory) {
  for (int i = 0; i < problem.state_count(); ++i) {
    for (int row = 0; row < trajectory.rows(); ++row) {
      const State& state = problem.states[i];
      const double value = trajectory.states.empty() ? std::nan("") : trajectory.states[row][i];
      const bool needed = row == 0 && !state.initial && !state.initial_expression;
      if (std::isinf(value) || (needed && std::isnan(value))) {
        return fmt::format("state {} is not finite at t = {:.6g}", problem.states[i].name,
                           trajectory.times[row]);
      }
    }
  }
  return {};
}

Fault horizon_fault(const Problem& problem, const Trajectory& trajectory, double tolerance) {
  const double start = initial_time_at(problem, trajectory.parameters);
  const double end = final_time_at(problem, trajectory.parameters);
  if (end < start) {
    return fmt::format("its final time, {:.9g}, is before the initial time", end);
  }
  const double slack =
      std::max(tolerance * (end - start), 8 * std::numeric_limits<double>::epsilon() *
                                              std::max(std::abs(start), std::abs(end)));
  if (std::abs(trajectory.times.front() - start) > slack ||
      std::abs(trajectory.times.back() - end) > slack || (trajectory.rows() < 2 && end > start)) {
    return fmt::format("its times run from {:.9g} to {:.9g}, and the horizon from {:.9g} to {:.9g}",
                       trajectory.times.front(), trajectory.times.back(), start, end);
  }
  return {};
}

} // namespace

std::optional<std::string> malformation(const Problem& problem, const Trajectory& trajectory,
                                        double tolerance) {
  for (const auto check : {shape_fault, number_fault, state_fault}) {
    if (Fault fault = check(problem, trajectory)) {
      return fault;
    }
  }
  return horizon_fault(problem, trajectory, tolerance);
}

} // namespace ocbench::referee
