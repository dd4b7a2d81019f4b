#pragma once

#include "papers/burachik/extensions/metric.hpp"

namespace ocbench::burachik {

/// Finishes a slow iteration by projections in which the active bounds have very large weights.
///
/// Jumping from one active set to the next can cycle under state bounds. So the sets are those of
/// Newton's method on a proximal augmented Lagrangian, with an exact line search, which converges
/// from anywhere (as in Hermans, Themelis and Patrinos, "QPALM"). Nothing but the constructor
/// allocates. Its own arrays have a row for each split variable.
class ActiveSetFinish {
public:
  /// Starts from the estimate's multipliers and from the projection's path.
  ActiveSetFinish(const DiscreteProblem& problem, const Metric& metric, Projector& projector,
                  Projection& projection, const Estimate& estimate);

  /// Solves on the present active set, into the projection. False on a NaN or an infinity.
  bool solve_on_active_set();
  /// Whether that solution keeps its active set, so that the multipliers are due for an update.
  bool settled() const { return settled_; }
  /// Moves towards that solution, and updates the multipliers if it has settled.
  void advance();

  /// That solution's partner in the box.
  const Path& box_point() const { return box_point_; }
  const std::vector<int>& split() const { return split_; }
  void write_estimate(Estimate& estimate) const;

private:
  double penalty(int row) const { return penalty_factor_ * penalty_units_[row]; }
  double proximal_weight(int row) const;
  /// How far a value lies beyond the bounds, once moved by its multiplier.
  double excess(int row, int node, double value) const;
  void compare_active_sets();
  double step_length();
  void update_multipliers();

  const DiscreteProblem& problem_;
  const std::vector<int>& split_;
  Projector& projector_;
  Projection& projection_;
  int rows_;

  Vector penalty_units_;
  Vector proximal_units_;
  double penalty_factor_ = 100;
  Path point_;  ///< on the affine set, with all variables
  Path centre_; ///< of the proximal term
  Path shifts_; ///< the multipliers over the penalty
  Path box_point_;
  bool settled_ = false;

  /// A bound that the step crosses: where the value starts and how it moves, and its excess as the
  /// projection assumed it, at the start and for each unit of the step.
  struct Breakpoint {
    int row;
    int node;
    double start;
    double move;
    double assumed;
    double assumed_rate;
  };
  std::vector<Breakpoint> breakpoints_;
};

} // namespace ocbench::burachik
