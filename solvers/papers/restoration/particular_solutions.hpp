#pragma once

#include <vector>

#include "numerics/dense.hpp"
#include "papers/restoration/norms.hpp"

namespace ocbench::restoration {

/// A solution of the linearised equations: the variations per unit step size, and their
/// multipliers.
struct Variation {
  explicit Variation(const Layout& layout)
      : change(layout.size()), multipliers(layout.residual_size()) {}

  void add(double factor, const Variation& other);
  void scale(double factor);

  Vector change;      ///< B, C and A, laid out as Nominal::values
  Vector multipliers; ///< the costates (the papers' -lambda) and mu, as Nominal::residuals
};

/// J, Miele's (5), with the cost weighted as it was when the multipliers were found.
double augmented_cost(const Nominal& nominal, const Vector& multipliers, double cost_weight = 1);

/// How the change of the control is found from the costates.
enum class Gradient {
  discrete, ///< the exact gradient of the problem on the mesh
  sampled,  ///< Hu at the nodes, as the papers' programs have it
};

/// The linear two-point problem of Kao's (34)-(40) and Miele's (32)-(34), by the method of
/// particular solutions. It is linear in the cost and in the residuals, so each paper's solution is
/// a combination of two: `descent`, driven by the cost alone, and `restore`, by the residuals
/// alone.
///
/// Where disturbances grow by a factor g, the papers' particular solutions become nearly parallel,
/// and combining them loses the digits of g^2. They are made orthonormal here between the backward
/// and the forward sweeps, which leaves their span alone and loses only the digits of g.
/// Nothing allocates after construction.
class ParticularSolutions {
public:
  ParticularSolutions(Shooting& shooting, const Norms& norms, Gradient gradient);

  /// Linearises about a nominal and makes the sweeps. False if a derivative is not finite.
  bool solve(const Nominal& nominal);

  /// The steepest descent of the cost that leaves every residual unchanged, to first order.
  const Variation& descent() const { return descent_; }
  /// Q of `descent`, Miele's (50).
  double optimality_error() const { return optimality_error_; }

  /// The least change that removes these residuals, to first order. Terminal constraints that no
  /// control or parameter can move are left out.
  void restore(const Vector& residuals, Variation& restoration);

  /// Takes out of a change of the controls and parameters the part that moves the terminal
  /// constraints. The states are left alone.
  void project(Vector& change) const;
  /// Fills in the states' response to a change of the controls and parameters, and to `defects`.
  void sweep_forward(Vector& change, const double* defects = nullptr) const;
  /// The first variation of the cost, Miele's (18).
  double cost_slope(const Vector& change) const;

private:
  void sweep_backward(int terminal_row, Variation& solution);
  void sample_control_changes(const Nominal& nominal);
  double orthogonalise(Variation& solution, int against) const;
  void orthonormalise();
  double step_response(int step, int row, const Vector& change) const;
  double terminal_response(int terminal_row, const Vector& change) const;
  void factorise_responses();
  void meet_terminal_conditions(Variation& solution, const double* residuals);

  Shooting& shooting_;
  const Norms& norms_;
  Layout layout_;
  Gradient gradient_;
  Matrix step_jacobians_; ///< one a row
  Matrix terminal_jacobian_;
  Variation descent_;
  double optimality_error_ = 0;
  std::vector<Variation> homogeneous_; ///< one for each terminal constraint
  Vector row_scales_;                  ///< zero for a constraint that is left out
  Matrix responses_;
  LuFactor factor_;
  Vector constants_; ///< k
  Vector step_gradient_;
};

} // namespace ocbench::restoration
