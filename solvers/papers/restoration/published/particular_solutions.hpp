#pragma once

#include <memory>
#include <vector>

#include "numerics/dense.hpp"
#include "papers/restoration/published/sweeps.hpp"

namespace ocbench::restoration {

/// The particular solutions of Kao's (41) and Miele's (40)-(44), before they are combined.
struct Basis {
  explicit Basis(const Layout& layout)
      : of_cost(layout), of_constraints(layout.constraints, of_cost),
        row_scales(layout.constraints, 1) {}

  Variation of_cost; ///< for mu = 0
  /// For each unit vector mu, without the cost. Miele's are these plus `of_cost`.
  std::vector<Variation> of_constraints;
  /// Factors of the rows of the system for the constants k. Zero leaves a constraint out.
  Vector row_scales;
};

/// Replaces particular solutions, between the backward and the forward sweeps, by others with the
/// same combinations. The papers combine them as they are.
using ChangeOfBasis = void (*)(Basis& basis, const Norms& norms);

/// The linear two-point problem of Kao's (34)-(40) and Miele's (32)-(34), by the method of
/// particular solutions. It is linear in the cost and in the residuals, so each paper's solution is
/// a combination of two: `descent`, driven by the cost alone, and `restore`, by the residuals
/// alone. Nothing allocates after construction.
class ParticularSolutions {
public:
  ParticularSolutions(Shooting& shooting, const Norms& norms, ChangeOfBasis change_basis = nullptr);

  /// Linearises about a nominal and makes the sweeps. False if a derivative is not finite.
  bool solve(const Nominal& nominal);

  /// The steepest descent of the cost that leaves every residual unchanged, to first order.
  const Variation& descent() const { return basis_.of_cost; }
  /// Q of `descent`, Miele's (50).
  double optimality_error() const { return optimality_error_; }
  /// The least change that removes these residuals, to first order.
  void restore(const Vector& residuals, Variation& restoration);

  const Basis& basis() const { return basis_; }
  /// Fills in the states' response to a change of the controls and parameters.
  void sweep_forward(Vector& change) { sweeps_->forward(change, nullptr); }
  /// The first variation of the cost, Miele's (18).
  double cost_slope(const Vector& change) { return sweeps_->cost_slope(change); }

private:
  void factorise_responses();
  void meet_terminal_conditions(Variation& solution, const double* residuals);

  const Norms& norms_;
  Layout layout_;
  std::unique_ptr<Sweeps> sweeps_;
  ChangeOfBasis change_basis_;
  Basis basis_;
  double optimality_error_ = 0;
  Matrix responses_;
  LuFactor factor_;
  Vector constants_; ///< k
};

} // namespace ocbench::restoration
