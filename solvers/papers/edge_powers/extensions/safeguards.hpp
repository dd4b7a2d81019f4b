#pragma once

#include <ocbench/progress.hpp>

#include "papers/edge_powers/published/step_rules.hpp"

namespace ocbench::edge_powers {

/// A unit for each control and then each parameter, for the inner product: its stated scale, or
/// else the size of its guess if that exceeds 1.
Vector scaling_units(const Problem& problem, const Trajectory& guess, Progress& progress);

/// Takes a fraction of the best step, which breaks the zigzag of steepest descent.
class RelaxedRules : public StepRules {
public:
  RelaxedRules(double relaxation, Progress& progress)
      : progress_(progress), relaxation_(relaxation) {}

  double step_length(double best) override;

protected:
  Progress& progress_;

private:
  double relaxation_;
};

/// Also keeps H positive definite, and keeps the search from creeping up to a bound.
class SafeguardedRules final : public RelaxedRules {
public:
  SafeguardedRules(const ControlSpace& space, double relaxation, Progress& progress)
      : RelaxedRules(relaxation, progress), space_(space), point_(space.size()) {}

  const Vector& point_to_saturate(const Estimate& current) override;
  bool accepts_update(const Denominators& denominators) override;

private:
  const ControlSpace& space_;
  Vector point_;
};

} // namespace ocbench::edge_powers
