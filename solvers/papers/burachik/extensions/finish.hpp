#pragma once

#include "papers/burachik/extensions/active_set.hpp"
#include "papers/burachik/extensions/infeasibility.hpp"

namespace ocbench::burachik {

/// Tells when Algorithm 1 converges so slowly that the active-set finish should take over.
class SlowConvergenceTest {
public:
  /// If it was slow on a coarser mesh it will be again, so a few iterations are enough.
  explicit SlowConvergenceTest(bool slow_before) : slow_before_(slow_before) {}

  /// To be called after each iteration.
  bool is_slow(int iterations, double residual);

private:
  bool slow_before_;
  double residual_ = infinity;
};

/// Solves on active sets until the projection is within the tolerance. Sets the solution's status.
void finish_on_active_sets(const DiscreteProblem& problem, ActiveSetFinish& finish,
                           const Projection& projection, InfeasibilityTest& infeasibility,
                           double tolerance, Progress& progress, Solution& solution);

} // namespace ocbench::burachik
