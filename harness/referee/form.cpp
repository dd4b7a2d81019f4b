#include "referee/form.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include <fmt/core.h>

#include "expression/node.hpp"

namespace ocbench::referee {
namespace {

using Fault = std::optional<std::string>;

double final_time(const Problem& problem, const Trajectory& trajectory) {
  if (const auto parameter = as_symbol(problem.final_time)) {
    return trajectory.parameters[parameter->index];
  }
  return problem.final_time.node().value;
}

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
  for (int row = 0; row < trajectory.rows(); ++row) {
    const double time = trajectory.times[row];
    if (!std::isfinite(time)) {
      return fmt::format("the time in row {} is not finite", row + 1);
    }
    if (row > 0 && time < trajectory.times[row - 1]) {
      return fmt::format("time goes backward in row {}", row + 1);
    }
    for (int i = 0; i < problem.control_count(); ++i) {
      if (!std::isfinite(trajectory.controls[row][i])) {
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
      const double value = returned_state(trajectory, row, i);
      const bool needed = row == 0 && !problem.states[i].initial;
      if (std::isinf(value) || (needed && std::isnan(value))) {
        return fmt::format("state {} is not finite at t = {:.6g}", problem.states[i].name,
                           trajectory.times[row]);
      }
    }
  }
  return {};
}

Fault horizon_fault(const Problem& problem, const Trajectory& trajectory, double tolerance) {
  const double start = problem.initial_time;
  const double end = final_time(problem, trajectory);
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

std::optional<Trajectory> fitted_to_horizon(const Problem& problem, const Trajectory& trajectory) {
  const double start = problem.initial_time;
  const double end = final_time(problem, trajectory);
  if (trajectory.times.front() == start && trajectory.times.back() == end) {
    return {};
  }
  Trajectory fitted = trajectory;
  for (double& time : fitted.times) {
    time = std::clamp(time, start, end);
  }
  fitted.times.front() = start;
  fitted.times.back() = end;
  return fitted;
}

double returned_state(const Trajectory& trajectory, int row, int state) {
  return trajectory.states.empty() ? std::numeric_limits<double>::quiet_NaN()
                                   : trajectory.states[row][state];
}

bool gives_every_state(const Trajectory& trajectory, int row) {
  const Matrix& states = trajectory.states;
  return !states.empty() && std::none_of(states[row], states[row] + states.columns(),
                                         [](double value) { return std::isnan(value); });
}

Trajectory complete_rows(const Trajectory& trajectory) {
  Trajectory complete{.states = Matrix(0, trajectory.states.columns()),
                      .controls = Matrix(0, trajectory.controls.columns()),
                      .parameters = trajectory.parameters};
  for (int row = 0; row < trajectory.rows(); ++row) {
    if (gives_every_state(trajectory, row)) {
      complete.times.push_back(trajectory.times[row]);
      complete.states.append_row(trajectory.states[row]);
      complete.controls.append_row(trajectory.controls[row]);
    }
  }
  return complete;
}

} // namespace ocbench::referee
