#pragma once

#include "riccati/barrier.hpp"
#include "riccati/sweep.hpp"

namespace ocbench::riccati {

struct Step {
  Vector variables;
  Vector multipliers;
};

/// The primal-dual Newton system (Wächter and Biegler, eq. 13), with the slacks eliminated.
///
/// The sweep keeps only the defects exactly. Any other equality c gets the regularised form
/// c + J d = softness * (the multiplier's step), with a softness so small that the error is far
/// below Newton's own and vanishes with the step. The recursion then needs no decision about the
/// rank of terminal or path equalities, and takes redundant ones.
class NewtonSystem {
public:
  explicit NewtonSystem(const SlackForm& form);

  Step blank_step() const;

  /// Evaluates the derivatives at a state. Without `curvature` the Hessian is left out.
  void linearise(const Candidate& state, bool with_cost, bool curvature);

  /// Factorises with the least regularisation found that gives the inertia of a minimum (algorithm
  /// IC), but at least `least`. A positive `softness` applies to all rows, the defects too. False
  /// if no regularisation will do.
  bool factorise(const Barrier* barrier, double least = 0, double softness = 0);
  double regularisation() const { return regularisation_; }

  /// `gradient` is that of the Lagrangian and the barrier; it is overwritten.
  void solve(Vector& gradient, const Vector& residuals, Step& step);

  /// The multipliers times the change that a step just solved for makes in the residuals.
  double multiplied_change(const Candidate& state, const Step& step) const;
  /// Makes the equalities harder if their softness has kept a step from meeting them.
  void review_softness(const Vector& residuals, const Step& step);

  /// The multipliers at which all rows, at the given softness, are in balance with their residuals.
  /// Returns the penalty whose gradient they then give.
  double penalise(Candidate& state, double softness) const;

private:
  bool try_factorise(const Barrier* barrier, double softness);
  /// The softness of a row, in its own units.
  static double compliance(const SlackForm::Rows& rows, int i, double softness);

  const SlackForm& form_;
  Sweep sweep_;
  bool condensed_ = false;
  bool solvable_ = false; ///< the defects can be solved for the next states
  double regularisation_ = 0;
  double last_regularisation_ = 0;
  double least_softness_;
  double softness_ = 0;
  Vector diagonal_;
  Vector weights_;
  Vector shifts_;
  Vector no_multipliers_;
};

} // namespace ocbench::riccati
