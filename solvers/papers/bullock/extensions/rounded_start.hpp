#pragma once

#include "papers/bullock/plant.hpp"

namespace ocbench::bullock {

/// Finds a path whose switching function is near the optimal one, for when that of the guess leads
/// nowhere. It solves the problem with the corners of its control rounded off, each time less,
/// from the initial states of `path` and on its mesh. False if the constraints are not met.
bool rounded_start(Plant& plant, Path& path, double penalty_factor, Progress& progress);

} // namespace ocbench::bullock
