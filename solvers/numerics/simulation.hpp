#pragma once

#include <ocbench/model.hpp>
#include <ocbench/trajectory.hpp>

#include "numerics/runge_kutta.hpp"

namespace ocbench {

/// Integrates a model under a trajectory's own controls, with fixed Runge-Kutta steps.
class Simulator {
public:
  explicit Simulator(Model& model);

  /// Overwrites the states after the first row, with `substeps` steps between rows, and returns the
  /// whole cost. That is not finite if the states are not. Allocates nothing.
  double simulate(Trajectory& trajectory, int substeps = 1);

  /// The two halves of `simulate`: the running cost, and the terminal cost at the last row.
  double integrate(Trajectory& trajectory, int substeps = 1);
  double end_cost(const Trajectory& trajectory);

  /// The terminal cost and constraints at the end of the last simulation.
  const Vector& terminal_values() const { return terminal_values_; }

private:
  Model& model_;
  RungeKutta stepper_;
  Vector state_; ///< with the running cost last
  Vector controls_;
  Vector stage_values_;
  Vector terminal_values_;
};

} // namespace ocbench
