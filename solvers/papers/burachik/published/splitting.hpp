#pragma once

#include "papers/burachik/published/projector.hpp"

namespace ocbench::burachik {

/// A point in the box B with the multipliers of its bounds, as densities in time: positive at an
/// upper bound (the paper's mu^1) and negative at a lower one (-mu^2). It is what passes from one
/// mesh, metric or method to the next.
struct Estimate {
  Path values;
  Path multipliers;
};

/// The weights 1/beta of the norm in which the two proximal maps are taken.
struct Weights {
  /// The paper's: gamma / (1 - gamma) for every variable.
  Weights(const LinearQuadratic& model, double gamma);

  double at(const DiscreteProblem& problem, int variable, int node) const {
    return constant[variable] + (plus_curvature ? problem.curvature(variable, node) : 0);
  }

  Vector constant;
  bool plus_curvature = false;
  /// The variables that the iteration works on. Any other is left to the projector, with its cost.
  std::vector<int> split;
};

/// The iterate of Algorithm 1, and its Steps 1 to 3. Nothing but the constructor allocates.
///
/// It keeps the iterate z times the root of its weight, so that plain sums of squares are the norm
/// in which the iteration does not expand. Its own arrays have a row for each split variable.
class Splitting {
public:
  /// Step 1, from zero. A relaxation of 1 is Douglas-Rachford, and 2 is Peaceman-Rachford.
  Splitting(const DiscreteProblem& problem, const Weights& weights, Projector& projector,
            Projection& projection, double relaxation);

  /// Takes up the weights as they now are. False if the projector met a NaN or an infinity.
  bool factorise();
  /// Moves to the iterate that would be a fixed point if the estimate were the solution.
  void start_from(const Estimate& estimate);
  /// Steps 2 and 3. Leaves the affine point in the projection's path, and writes what Step 4 is to
  /// add to `point()`.
  void find_increment(double* increment);

  Path& point() { return point_; }
  const Path& box_point() const { return box_point_; }
  const Path& affine_point() const { return projection_.path; }
  void write_estimate(Estimate& estimate) const;
  /// The largest change that Step 4 makes, for Step 5.
  double change() const { return change_; }
  /// The largest distance between the box point and the affine one, over each variable's size.
  double residual() const { return residual_; }

private:
  void prox_and_reflect();
  void measure_step(double* increment);

  const DiscreteProblem& problem_;
  const Weights& weights_;
  Projector& projector_;
  Projection& projection_;
  double relaxation_;
  int rows_;

  Path point_; ///< z, scaled
  Path box_point_;
  Path root_weight_;
  Path shrink_; ///< before clipping, Theorem 1's map is shrink * point - shift
  Path shift_;
  double change_ = infinity;
  double residual_ = infinity;
};

} // namespace ocbench::burachik
