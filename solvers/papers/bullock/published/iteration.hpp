#pragma once

#include "papers/bullock/published/sweeps.hpp"

namespace ocbench::bullock {

/// When a run is accepted. The report's text and its program differ.
enum class Acceptance {
  listing, ///< appendix B: unless the cost and the constraint error both grow
  text,    ///< VI.A: if the constraint error falls, or is within tolerance and the cost falls
};

struct IterationSettings {
  Case sweep = Case::general;
  Acceptance acceptance = Acceptance::listing;
  double weight = 0;         ///< the first W
  double restart_margin = 0; ///< as a part of the horizon
  double tolerance = 0;
  bool as_listed = false;                          ///< see ForwardPass
  int most_runs = std::numeric_limits<int>::max(); ///< accepted or not
};

/// The method as the report programs it (Fig. 6.1), on the equal mesh of `path`, which it leaves at
/// the last accepted run. Sets the solution's status and details, but not its trajectory.
void iterate(Plant& plant, const IterationSettings& settings, Progress& progress, Path& path,
             Solution& solution);

} // namespace ocbench::bullock
