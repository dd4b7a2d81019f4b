#pragma once

#include "papers/burachik/published/algorithm.hpp"

namespace ocbench::burachik {

/// Anderson's acceleration (type II) of the iteration z <- z + f(z), with a safeguard: an
/// extrapolated point whose residual f is larger than the last is dropped for the plain step.
class Anderson final : public Update {
public:
  /// `memory`, at least 1, is the number of earlier iterations that it mixes.
  Anderson(int size, int memory, Progress& progress);

  double* increment() override { return residuals_[newest_]; }
  void apply(Splitting& splitting) override;
  void reset() override;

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
  Progress& progress_;

  Matrix images_; ///< z + f(z), in a ring
  Matrix residuals_;
  Matrix gram_; ///< of the residuals
  Vector factor_;
  Vector mixture_; ///< the share of each earlier image, the latest first
};

} // namespace ocbench::burachik
