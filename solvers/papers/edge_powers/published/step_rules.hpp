#pragma once

#include <cmath>

#include "papers/edge_powers/published/inverse_hessian.hpp"

namespace ocbench::edge_powers {

/// A point u with its cost J(u) and that cost's derivative.
struct Estimate {
  Vector point;
  double cost = 0;
  Vector derivative;
};

/// The decisions within an iteration that a variant of the method may take otherwise. These are the
/// paper's.
class StepRules {
public:
  StepRules() = default;
  StepRules(const StepRules&) = delete;
  StepRules& operator=(const StepRules&) = delete;
  virtual ~StepRules() = default;

  /// The point from which the saturation function is made (Section 4, rule (ii)).
  virtual const Vector& point_to_saturate(const Estimate& current) { return current.point; }

  /// H is updated whenever Eqs. 8 to 10 have a meaning. They have none if every node is saturated.
  virtual bool accepts_update(const Denominators& denominators) {
    return std::isnormal(denominators.sy) && std::isnormal(denominators.yhy);
  }

  /// The alpha of Eq. 1, from the one that the search found best.
  virtual double step_length(double best) { return best; }
};

} // namespace ocbench::edge_powers
