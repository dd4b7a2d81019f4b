#pragma once

#include "papers/edge_powers/published/step_rules.hpp"

namespace ocbench::edge_powers {

/// Estimates how far the cost is above its minimum, which is what the tolerance is about. Neither a
/// small gradient nor a small decrease shows that: on a singular arc the curvature tends to zero,
/// and under a large penalty every step is short.
///
/// The estimate is the most that a quadratic model can fall within the bounds. The model has the
/// cost's gradient, and in every direction a small fraction of the least curvature met in recent
/// iterations. As that tends to zero, the estimate becomes the duality gap, a true bound for a
/// convex problem.
class GapEstimator {
public:
  GapEstimator(const ControlSpace& space, const Estimate& start, double cost_scale);

  /// Takes note of an iteration.
  void observe(const Estimate& current, const Estimate& previous);

  /// As a fraction of the cost's size. Infinite for unbounded variables until enough is known.
  double relative_gap(const Estimate& current) const;
  /// The same without the safety margin, for when round-off allows no further step.
  double final_relative_gap(const Estimate& current) const;

private:
  double curvature_between(const Estimate& from, const Estimate& to) const;
  double model_gap(const Estimate& current, double curvature, double fraction) const;

  const ControlSpace& space_;
  double cost_scale_;
  /// Iterations are grouped into windows that double in length. This is the start of the latest.
  Estimate window_start_;
  std::int64_t iterations_ = 0;
  double least_curvature_ = infinity;
  double earlier_least_curvature_ = infinity;
  double least_positive_curvature_ = infinity;
};

} // namespace ocbench::edge_powers
