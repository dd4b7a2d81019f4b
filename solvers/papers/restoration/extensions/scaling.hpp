#pragma once

#include "numerics/line_search.hpp"
#include "papers/restoration/extensions/curvature_estimator.hpp"

namespace ocbench::restoration {

/// Makes a run independent of the problem's units. Each control and parameter counts relative to
/// its starting size, each residual relative to the sizes of the variables in it, and the cost
/// relative to its curvature.
class Scaling {
public:
  /// Changes the run's norms.
  Scaling(Run& run, CurvatureEstimator& curvature);

  /// Renews the scales at the run's nominal, which `curvature` has just observed.
  void update();

private:
  void scale_changes();
  void scale_errors();
  LinePoint probe(const Vector& direction, double longest);
  bool rescale_slow_variable();

  Run& run_;
  CurvatureEstimator& curvature_;
  Layout layout_;
  Matrix terminal_jacobian_;
  Vector direction_;
  Nominal trial_;
  int rescalings_ = 0;
};

} // namespace ocbench::restoration
