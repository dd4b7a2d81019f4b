#pragma once

#include <vector>

#include <ocbench/trajectory.hpp>

namespace ocbench {

/// The controls on one interval, as the polynomials through their values at some points.
struct PolynomialInterval {
  /// A time at which the answer needs a row, and the file's row for it if there is one.
  struct Stop {
    double time = 0;
    int row = -1;
  };

  std::vector<Stop> stops; ///< in order, from the interval's start to its end
  Vector points;
  Matrix values; ///< points by controls
};

struct SampledControls {
  Trajectory trajectory;
  Vector clipped_by; ///< for each control, the most that its bounds cut off
};

/// Turns polynomials into controls that are linear between rows, and that differ from them by far
/// less than the tolerance. The states and costates are those of `file`, and NaN at the added rows.
///
/// A polynomial is clipped to its control's bounds, except that a value of the file's own is never
/// changed: if that breaks a bound, the referee must see it.
SampledControls sample_polynomials(const Problem& problem, const Trajectory& file,
                                   const std::vector<PolynomialInterval>& intervals,
                                   double tolerance);

} // namespace ocbench
