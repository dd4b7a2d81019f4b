#pragma once

#include "papers/bullock/end_penalty.hpp"
#include "papers/bullock/expansion.hpp"
#include "papers/bullock/published/start_step.hpp"

namespace ocbench::bullock {

/// The sweep of Case I (5.18), taken exactly from one Runge-Kutta step to the one before. The
/// control is linear between nodes, so the quantity swept over is z = (dx, du) at a node, and what
/// is chosen is du at the next. The accessory problem has a minimum if and only if every pivot is
/// positive definite, which unlike the sign of a determinant also finds a double conjugate point.
class StepSweep {
public:
  StepSweep(const Plant& plant, int steps);

  /// Sweeps as far as it can, with a weight W for each control. True if it reaches the first node;
  /// `curvature` and `slope` then hold the cost to go from there.
  bool run(const Path& path, const Expansion& expansion, const EndPenalty& penalty,
           const Vector& weights);

  /// Moves z along a step, with `fraction` of the offset. `z` has room for a step's columns.
  void propagate(const Expansion& expansion, int step, double fraction, double* z);
  /// The same, with the next du given in the last places of `z`.
  void carry(const Expansion& expansion, int step, double* z);

  /// du at the next node is offset + gain z.
  const double* offset(int step) const { return offsets_[step]; }
  View gain(int step) const { return view(gains_[step], m_, n_ + m_); }
  /// The rows of the cost to go's second derivatives that belong to du.
  View control_curvature(int node) const { return view(control_rows_[node], m_, n_ + m_); }

  const Matrix& curvature() const { return curvature_; }
  const Vector& slope() const { return slope_; }
  double decrease() const { return decrease_; }

  /// After a failure: the step whose pivot was not positive definite, and that pivot.
  int failed_step() const { return failed_step_; }
  Matrix failed_pivot() const;

private:
  void gather(const Expansion& expansion, int step);
  bool eliminate(int step);

  int n_;
  int m_;
  Matrix curvature_; ///< P
  Vector slope_;     ///< lambda + b
  Matrix transition_;
  Matrix product_;
  Matrix quadratic_; ///< the cost to go over all of a step's columns
  Vector linear_;
  Matrix pivot_;
  Matrix offsets_;
  Matrix gains_;
  Matrix control_rows_;
  Vector next_;
  double decrease_ = 0;
  int failed_step_ = 0;
};

} // namespace ocbench::bullock
