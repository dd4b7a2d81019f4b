#pragma once

#include "papers/restoration/particular_solutions.hpp"

namespace ocbench::restoration {

/// Learns the cost's curvature along the constraints from successive iterates. Neither paper says
/// how long a first step should be or how small Q must become, and both depend on that curvature.
class Gauge {
public:
  /// `tolerance` is relative to the cost, or to `cost_scale` where that is larger.
  Gauge(const Layout& layout, const Norms& norms, double tolerance, double cost_scale);

  /// Takes in a new iterate, about which `solutions` has been solved.
  void observe(const Nominal& nominal, const ParticularSolutions& solutions);

  /// Starts afresh, after the norms have changed.
  void forget();

  /// The step size along `descent` that the curvature suggests. It moves the controls and the
  /// parameters by `reach` at most.
  double natural_step() const { return natural_step_; }
  double reach() const { return reach_; }
  void set_natural_step(double step) { natural_step_ = step; }
  /// Whether any step has yet shown a positive curvature.
  bool knows_curvature() const { return flattest_step_ > 0; }

  /// Whether what the cost can still fall is well within the tolerance.
  bool settled() const;
  /// The fall of the cost that the tolerance allows to be left.
  double allowed_fall() const { return allowed_fall_; }
  /// The milder test for a method that can make no further step.
  bool near_enough() const;

  /// Whether the last step ran along the constraints and met a positive curvature.
  bool has_secant() const { return has_secant_; }
  /// That step's controls and parameters, and by how much it changed the gradient.
  const Vector& last_step() const { return last_step_; }
  const Vector& gradient_change() const { return gradient_change_; }

private:
  void measure_curvature(const ParticularSolutions& solutions);
  void watch_for_plateau(double cost);

  const Norms& norms_;
  double tolerance_;
  double cost_scale_;
  Vector last_values_;
  Vector last_descent_;
  Vector last_step_;
  Vector gradient_change_;
  int observations_ = 0;
  bool has_secant_ = false;
  bool convex_ = false; ///< along the last step that told
  double natural_step_ = 1;
  double flattest_step_ = 0; ///< one over the least curvature that was met lately
  double reach_ = 1;
  double optimality_error_ = infinity;
  double allowed_fall_ = 0;
  int low_estimates_ = 0; ///< in a row
  int next_checkpoint_ = 1;
  double checkpoint_costs_[2] = {infinity, infinity};
  bool on_plateau_ = false;
};

} // namespace ocbench::restoration
