#pragma once

#include <ocbench/matrix.hpp>

namespace ocbench::burachik {

/// Anderson's acceleration (type II) of the iteration z <- z + f(z), with a safeguard: an
/// extrapolated point whose residual f is larger than the last is dropped for the plain step.
class Anderson {
public:
  /// With no memory it takes plain steps.
  Anderson(int size, int memory);

  /// Moves `point` on, given its residual. Allocates nothing.
  void advance(double* point, const double* residual);
  /// Forgets the past, which no longer describes the iteration.
  void reset();

private:
  void remember(const double* point, const double* residual);
  bool solve_for_mixture(double squared_residual);

  int size_;
  int memory_;
  int stored_ = 0;
  int newest_ = -1;
  bool started_ = false;
  bool extrapolated_ = false;
  double last_squared_residual_ = 0;

  Vector last_image_; ///< z + f(z)
  Vector last_residual_;
  Matrix image_changes_;
  Matrix residual_changes_;
  Matrix gram_;     ///< of the residual's changes
  Vector overlaps_; ///< of those changes with the residual
  Vector factor_;
  Vector mixture_;
};

} // namespace ocbench::burachik
