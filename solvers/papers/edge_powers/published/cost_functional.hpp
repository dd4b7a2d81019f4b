#pragma once

#include <ocbench/model.hpp>
#include <ocbench/trajectory.hpp>

#include "numerics/runge_kutta.hpp"

namespace ocbench::edge_powers {

/// The cost J(u) of Eq. 16 for an element of a ControlSpace, by one Runge-Kutta step an interval,
/// and its exact derivative. Neither allocates.
class CostFunctional {
public:
  /// `start` gives the mesh and the initial states.
  CostFunctional(Model& model, const Trajectory& start);

  /// Integrates Eq. 17. The result is NaN if the states are not finite.
  double cost(const Vector& element);

  /// Integrates Eq. 19 back along the last call of `cost`. The steps are the transposes of the
  /// forward ones, so the result is the derivative of the very cost that the search sees.
  void differentiate(Vector& derivative);

  /// The states of the last `cost` and the costates of the last `differentiate`.
  void write(Trajectory& trajectory) const;

private:
  void sample_controls(const Vector& element);
  Point stage_point(int interval, int stage) const;
  Point end_point() const;
  void step_back(int interval, Vector& derivative);

  Model& model_;
  Vector times_;
  int steps_;
  RungeKutta stepper_;
  Matrix stage_states_; ///< four rows an interval and one for the end, with the running cost last
  Matrix controls_;     ///< at the nodes and midway between them
  Vector parameters_;
  Matrix costates_;
  Vector stage_weights_;
  Vector stage_gradient_;
  Vector terminal_values_;
  Vector terminal_gradient_;
};

} // namespace ocbench::edge_powers
