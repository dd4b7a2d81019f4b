#pragma once

#include "papers/restoration/published/run.hpp"

namespace ocbench::restoration {

/// Learns the cost's curvature along the constraints from successive iterates. Neither paper says
/// how long a first step should be or how small Q must become, and both depend on that curvature.
class CurvatureEstimator {
public:
  /// The run's particular solutions must be orthonormal.
  explicit CurvatureEstimator(const Run& run);

  /// Takes in the run's nominal, which has just been linearised.
  void observe();
  /// Starts afresh, after the norms have changed.
  void reset();

  /// The step size along `descent` that the curvature suggests. It moves the controls and the
  /// parameters by `trust_radius` at most.
  double natural_step() const { return natural_step_; }
  void set_natural_step(double step) { natural_step_ = step; }
  /// The norm of the controls and parameters, or 1 if that is more.
  double trust_radius() const { return trust_radius_; }
  /// Whether any step has yet shown a positive curvature.
  bool knows_curvature() const { return inverse_least_curvature_ > 0; }

  /// Whether what the cost can still fall is well within the tolerance.
  bool converged() const;
  /// Whether it is within the tolerance at all.
  bool nearly_converged() const;

  /// Whether the last step ran along the constraints and met a positive curvature.
  bool has_secant() const { return has_secant_; }
  /// That step's controls and parameters, and by how much it changed the gradient.
  const Vector& last_step() const { return last_step_; }
  const Vector& gradient_change() const { return gradient_change_; }

private:
  void measure_curvature();
  void watch_for_plateau(double cost);

  const Run& run_;
  Vector last_values_;
  Vector last_descent_;
  Vector last_step_;
  Vector gradient_change_;
  int observations_ = 0;
  bool has_secant_ = false;
  bool convex_ = false; ///< along the last step that ran along the constraints
  double natural_step_ = 1;
  double inverse_least_curvature_ = 0; ///< of the recent steps
  double trust_radius_ = 1;
  double optimality_error_ = infinity;
  double allowed_fall_ = 0;
  int low_estimates_ = 0; ///< how many iterates in a row had little left to gain
  int next_checkpoint_ = 1;
  double checkpoint_costs_[2] = {infinity, infinity};
  bool on_plateau_ = false;
};

} // namespace ocbench::restoration
