#pragma once

#include <functional>

#include "papers/bullock/published/backward_pass.hpp"
#include "papers/bullock/published/run_evaluation.hpp"

namespace ocbench::bullock {

/// Sets a trial's multipliers from lambda + dlambda at the final time.
using MultiplierUpdate = std::function<void(BackwardPass&, const double* costate, Path& trial)>;

/// (6.9), with the gradients at the end of the old path.
inline void update_multipliers(BackwardPass& backward, const double* costate, Path& trial) {
  backward.fit_multipliers(costate, trial.multipliers);
}

struct IterationSettings {
  Case sweep = Case::general;
  Acceptance acceptance = Acceptance::listing;
  double weight = 0;         ///< the first W
  double restart_margin = 0; ///< as a part of the horizon
  double tolerance = 0;
  bool as_listed = false;                          ///< see ForwardPass
  int most_runs = std::numeric_limits<int>::max(); ///< accepted or not
  MultiplierUpdate multiplier_update = update_multipliers;
};

/// The method as the report programs it (Fig. 6.1), on the equal mesh of `path`, which it leaves at
/// the last accepted run. Sets the solution's status and details, but not its trajectory.
void iterate(Plant& plant, const IterationSettings& settings, Progress& progress, Path& path,
             Solution& solution);

} // namespace ocbench::bullock
