#pragma once

#include <ocbench/matrix.hpp>

namespace ocbench::burachik {

/// Anderson's acceleration (type II) of the iteration z <- z + f(z), with a safeguard: an
/// extrapolated point whose residual f is larger than the last is dropped for the plain step.
class Anderson {
public:
  /// With no memory it takes plain steps.
  Anderson(int size, int memory);

  /// Where the point's residual must be written before the next advance.
  double* residual() { return residuals_[newest_]; }
  /// Moves `point` on. Allocates nothing.
  void advance(double* point);
  /// Forgets the past, which no longer describes the iteration.
  void reset();

private:
  int slot(int age) const { return (newest_ + slots_ - age) % slots_; }
  void remember(const double* point);
  bool solve_for_mixture();
  void mix(double* point) const;

  int size_;
  int slots_;
  int newest_ = 0;
  int older_ = 0; ///< how many earlier iterations are stored
  bool extrapolated_ = false;

  Matrix images_; ///< z + f(z), in a ring
  Matrix residuals_;
  Matrix gram_; ///< of the residuals
  Vector factor_;
  Vector mixture_; ///< the share of each earlier image, the latest first
};

} // namespace ocbench::burachik
