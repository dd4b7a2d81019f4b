#pragma once

#include "papers/burachik/anderson.hpp"
#include "papers/burachik/metric.hpp"

namespace ocbench::burachik {

/// Algorithm 1 on one mesh. Nothing but the constructor allocates.
///
/// It keeps the iterate z times the root of its weight, so that plain sums of squares are the norm
/// in which the iteration does not expand. Its own arrays have a row for each split variable.
class Splitting {
public:
  /// Step 1, from zero. A relaxation of 1 is Douglas-Rachford, and 2 is Peaceman-Rachford.
  Splitting(const DiscreteProblem& problem, const Metric& metric, Projector& projector,
            Projection& projection, double relaxation, int anderson_memory);

  /// Takes up the metric as it now is. False if the projector met a NaN or an infinity.
  bool factorise();
  /// Moves to the iterate that would be a fixed point if the estimate were the solution.
  void start_from(const Estimate& estimate);
  /// One iteration. It leaves the affine iterate in the projection's path.
  void iterate();

  /// The last iteration's point in the box.
  const Path& box_point() const { return box_point_; }
  void write_estimate(Estimate& estimate) const;
  /// The largest change that Step 4 makes, for Step 5.
  double change() const { return change_; }
  /// The largest distance between the two iterates, relative to each variable's size.
  double residual() const { return residual_; }

private:
  void prox_and_reflect();
  void measure_step();

  const DiscreteProblem& problem_;
  const Metric& metric_;
  Projector& projector_;
  Projection& projection_;
  double relaxation_;
  int rows_;

  Path point_; ///< z, scaled

  Path box_point_;
  Path root_weight_;
  Path shrink_; ///< before clipping, Theorem 1's map is shrink * point - shift
  Path shift_;
  Anderson anderson_;
  bool step_pending_ = false;
  double change_ = infinity;
  double residual_ = infinity;
};

/// Gives every variable its own cost as its weight and pull.
void write_cost(const DiscreteProblem& problem, Projection& projection);

} // namespace ocbench::burachik
