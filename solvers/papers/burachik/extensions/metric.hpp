#pragma once

#include "papers/burachik/optimality.hpp"

namespace ocbench::burachik {

/// The weights 1/beta = gamma / (1 - gamma) of the norm in which the iteration works.
///
/// The paper has one gamma. Automatically, each variable gets its own cost's curvature q plus a
/// stiffness. With no stiffness and no bounds, Theorem 1's map reflects every point to the same
/// one, so the variable drops out of the iteration and is settled by the projector alone. The
/// others are `split` between the two maps.
class Metric {
public:
  /// A gamma of zero asks for the automatic weights.
  Metric(const DiscreteProblem& problem, double gamma);

  bool automatic() const { return automatic_; }
  const std::vector<int>& split() const { return split_; }
  double weight(const DiscreteProblem& problem, int variable, int node) const {
    return stiffness_[variable] + (automatic_ ? problem.curvature(variable, node) : 0);
  }
  /// The weight at which the variable's typical size costs as much as a typical path.
  double nominal_weight(int variable) const { return nominal_[variable]; }

  /// Takes over what was learnt on another mesh with the same split.
  void inherit(const Metric& other) { stiffness_ = other.stiffness_; }

  /// Sets each stiffness to the ratio of the multipliers' size to the variable's, which balances
  /// the primal and the dual part of the iterate. False, with no change, if none is far from that.
  bool adapt(const DiscreteProblem& problem, const Estimate& estimate);

private:
  bool automatic_;
  std::vector<int> split_;
  Vector mean_curvature_;
  Vector nominal_;
  Vector stiffness_;
  Vector proposed_;
};

} // namespace ocbench::burachik
