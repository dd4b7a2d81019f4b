#pragma once

#include "papers/bullock/published/schedule.hpp"

namespace ocbench::bullock {

/// Fig. 6.1 for the switching times of a bang-bang control (VI.B), on `intervals` equal steps. It
/// moves the switches that it is given, and adds none. `path` brings the initial states and the
/// multipliers; it and the schedule are left at the last good run. Sets the solution's status.
void iterate_switching_times(Plant& plant, int intervals, double tolerance, Progress& progress,
                             Schedule& schedule, Path& path, Solution& solution);

} // namespace ocbench::bullock
