#pragma once

#include "papers/bullock/plant.hpp"

namespace ocbench::bullock {

/// The terminal constraints in the softened form
///
///     cost + estimate' psi + psi' diag(weights) psi / 2.
///
/// The accessory problem then asks for psi_x dx = -psi + (new nu - estimate) / weights, and not for
/// the full correction. M is regular at the final time, so the sweep of Case I serves from there on
/// (6.20), even where the constraints are dependent or out of reach. And the sum is one number by
/// which to judge a run. As the weights grow, the step becomes the report's.
class EndPenalty {
public:
  /// Takes its units, and the estimate of nu, from a path that `end` has been expanded about.
  EndPenalty(const Plant& plant, const Path& path, const EndExpansion& end);

  double merit(const Path& path) const;
  double penalty(const Path& path) const;
  /// The length of the residuals, each over its size.
  double miss(const Vector& residuals) const;
  /// Whether the residuals are within the tolerance, or as near as round-off allows.
  bool met(const Vector& residuals, double tolerance) const;

  /// The multiplier of one constraint that goes with its residual.
  double multiplier(int constraint, double residual) const;
  /// Writes the merit's second and first derivatives by the final states into the leading parts.
  void derivatives(const Path& path, const EndExpansion& end, Matrix& curvature,
                   Vector& slope) const;

  Vector estimate;
  double penalty_factor =
      1; ///< the weights, in units of the cost's size over each constraint's squared

private:
  double weight(int constraint) const;

  Vector sizes_;
  Vector round_off_; ///< in each residual
  double cost_size_;
  double least_scale_ = 1;
};

} // namespace ocbench::bullock
