#pragma once

#include "direct/riccati/barrier.hpp"
#include "direct/riccati/sweep.hpp"

namespace ocbench::riccati {

struct Step {
  Vector variables;
  Vector multipliers;
};

/// The primal-dual Newton system (Wächter and Biegler, eq. 13), with the slacks eliminated.
///
/// The sweep keeps only the defects exactly. Any other equality c gets the regularised form
/// c + J d = delta * (the multiplier's step). The dual regularisation delta is so small that the
/// error is far below Newton's own, and it vanishes with the step. The recursion then needs no
/// decision about the rank of terminal or path equalities, and takes redundant ones.
class NewtonSystem {
public:
  explicit NewtonSystem(const SlackForm& form);

  Step blank_step() const;

  /// Evaluates the derivatives of the rows, and of the Lagrangian with or without the cost.
  void linearise(const Candidate& state, bool with_cost);

  /// Factorises with the least regularisation found that gives the inertia of a minimum (algorithm
  /// IC), but at least `least`. A positive `dual_regularisation` applies to all rows, the defects
  /// too. False if no regularisation will do.
  bool factorise(const Barrier& barrier, double least = 0, double dual_regularisation = 0);
  double regularisation() const { return regularisation_; }
  void forget_regularisation() { last_regularisation_ = 0; }

  /// `gradient` is that of the Lagrangian and the barrier; it is overwritten.
  void solve(Vector& gradient, const Vector& residuals, Step& step,
             Purpose purpose = Purpose::step);

  /// The multipliers times the change that a step just solved for makes in the residuals.
  double multiplied_change(const Candidate& state, const Step& step) const;
  /// Lowers the dual regularisation if it has kept a step from meeting the equalities.
  void review_dual_regularisation(const Vector& residuals, const Step& step);

  /// The squared residuals, scaled and integrated over the horizon, over twice the dual
  /// regularisation.
  double penalty(const Vector& residuals, double dual_regularisation) const;
  /// After a factorisation with a dual regularisation on all rows: the residuals, less those that
  /// would account for the multipliers.
  void find_imbalance(const Candidate& state, Vector& imbalance) const;
  /// What the penalty's slope along a step has beyond the Lagrangian's.
  double penalty_slope(const Vector& imbalance, const Step& step) const;

private:
  bool try_factorise(const Barrier& barrier, double dual_regularisation);
  /// The dual regularisation of a row, in its own units.
  static double row_regularisation(const SlackForm::Rows& rows, int i, double dual_regularisation);

  const SlackForm& form_;
  Sweep sweep_;
  std::optional<bool> linearised_with_cost_;
  bool condensed_ = false;
  bool solvable_ = false; ///< the defects can be solved for the next states
  double regularisation_ = 0;
  double last_regularisation_ = 0;
  double fall_ = 3; ///< how far below the last regularisation the next search starts
  double least_dual_regularisation_;
  double dual_regularisation_ = 0;
  int resisted_ = 0; ///< steps in a row that left most of the equalities' residuals
  Vector diagonal_;
  Vector weights_;
  Vector shifts_;
};

} // namespace ocbench::riccati
