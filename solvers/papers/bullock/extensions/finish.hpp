#pragma once

#include "papers/bullock/published/iteration.hpp"

namespace ocbench::bullock {

/// The mesh when the request names none, and that on which the report's iteration starts a solve.
inline constexpr int default_steps = 100;

/// Where a request starts. Without a warm start, every multiplier is `first_multiplier`.
Path starting_path(const Plant& plant, const Request& request, int steps, double first_multiplier);

/// (6.9) with the gradients at the end of the new path. Those of the old path, which the report
/// takes, spoil quadratic convergence unless they are constant.
MultiplierUpdate refit_multipliers(const Plant& plant, Progress& progress);

/// Runs the report's iteration briefly, and then the safeguarded descent on each mesh asked for.
class Finish {
public:
  Finish(Plant& plant, IterationSettings settings, double first_multiplier)
      : plant_(plant), settings_(std::move(settings)), first_multiplier_(first_multiplier) {}

  Solution solve_on_mesh(Request request);
  /// What the report's iteration found, if it ran.
  Values details() const { return first_stage_ ? first_stage_->details : Values(); }

private:
  void run_first_stage(const Request& request);

  Plant& plant_;
  IterationSettings settings_;
  double first_multiplier_;
  std::optional<Solution> first_stage_;
  bool first_stage_converged_ = false;
};

} // namespace ocbench::bullock
