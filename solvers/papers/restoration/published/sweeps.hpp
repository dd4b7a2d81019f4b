#pragma once

#include "papers/restoration/published/norms.hpp"
#include "papers/restoration/published/shooting.hpp"

namespace ocbench::restoration {

/// The backward and forward integrations of the linearised equations about one nominal: Kao's
/// section 3.7 and Miele's section 5.3. A terminal row is 0 for the cost, and 1 + i for terminal
/// constraint i. Nothing allocates after construction.
class Sweeps {
public:
  explicit Sweeps(Shooting& shooting);
  Sweeps(const Sweeps&) = delete;
  Sweeps& operator=(const Sweeps&) = delete;
  virtual ~Sweeps() = default;

  /// Computes the derivatives along the interval and at the final point.
  virtual void linearise(const Nominal& nominal) = 0;
  /// The costates, B and C for a unit multiplier on one terminal row: Kao's (37)-(40) and (54),
  /// Miele's (37)-(42).
  virtual void backward(int terminal_row, const Norms& norms, Variation& solution) = 0;
  /// Fills in A, the states' response to B and C and to any `defects`: Kao's (34)-(35), Miele's
  /// (32-1) and (43).
  virtual void forward(Vector& change, const double* defects) = 0;
  /// The first variation of the cost, Miele's (18).
  virtual double cost_slope(const Vector& change) = 0;
  /// The first variation of a terminal row.
  double terminal_response(int terminal_row, const Vector& change) const;

protected:
  /// Sets mu, the final costates and the terminal part of -C: Kao's (40), Miele's (39).
  void start_backward(int terminal_row, Variation& solution) const;
  /// Sets -B at a node to Hu times the node's weight in an integral: Kao's (38), Miele's (32-3).
  /// `jacobian` is Model::stage_jacobian there.
  void sample_gradient(int terminal_row, int node, const double* jacobian, const Norms& norms,
                       Variation& solution) const;
  /// Turns a gradient by the controls and parameters into the steepest descent in these norms.
  void to_steepest_descent(const Norms& norms, Vector& change) const;

  Shooting& shooting_;
  Layout layout_;
  Matrix terminal_jacobian_;
};

/// The sweeps by the exact derivatives of the Runge-Kutta steps.
class RungeKuttaSweeps final : public Sweeps {
public:
  RungeKuttaSweeps(Shooting& shooting, Gradient gradient);

  void linearise(const Nominal& nominal) override;
  void backward(int terminal_row, const Norms& norms, Variation& solution) override;
  void forward(Vector& change, const double* defects) override;
  double cost_slope(const Vector& change) override;

private:
  double step_response(int step, int row, const Vector& change) const;

  Matrix step_jacobians_; ///< one a row
  Matrix node_jacobians_; ///< one a row; empty unless the gradient is sampled
  Vector step_gradient_;
};

} // namespace ocbench::restoration
