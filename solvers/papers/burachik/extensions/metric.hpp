#pragma once

#include "papers/burachik/published/algorithm.hpp"

namespace ocbench::burachik {

/// Weights that may be chosen for each variable, and adapted as the iteration goes.
///
/// Automatically, each variable gets its own cost's curvature q plus a constant. With no constant
/// and no bounds, Theorem 1's map reflects every point to the same one, so the variable drops out
/// of the iteration and is settled by the projector alone.
class Metric : public Weights {
public:
  /// A gamma of zero asks for the automatic weights, and any other for the paper's.
  Metric(const DiscreteProblem& problem, double gamma);

  bool automatic() const { return plus_curvature; }
  /// The weight at which the variable's typical size costs as much as a typical path.
  double nominal_weight(int variable) const { return nominal_[variable]; }

  /// Sets each constant to the ratio of the multipliers' size to the variable's, which balances
  /// the primal and the dual part of the iterate. False, with no change, if none is far from that.
  bool adapt(const DiscreteProblem& problem, const Estimate& estimate);

private:
  Vector mean_curvature_;
  Vector nominal_;
  Vector proposed_;
};

/// Adapts the metric after 8, 16, 32, ... iterations, and otherwise leaves Step 4 to another
/// update. The changes become so rare that the theory of convergence, which needs one metric,
/// applies.
class AdaptingUpdate final : public Update {
public:
  /// `estimate` is used as scratch space.
  AdaptingUpdate(const DiscreteProblem& problem, Metric& metric, Estimate& estimate, Update& inner)
      : problem_(problem), metric_(metric), estimate_(estimate), inner_(inner) {}

  double* increment() override { return inner_.increment(); }
  void apply(Splitting& splitting) override;

private:
  const DiscreteProblem& problem_;
  Metric& metric_;
  Estimate& estimate_;
  Update& inner_;
  unsigned iterations_ = 0;
};

} // namespace ocbench::burachik
