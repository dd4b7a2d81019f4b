#pragma once

#include "bullock/plant.hpp"

namespace ocbench::bullock {

/// A path whose switching function is near the optimal one, for when that of the guess leads
/// nowhere. It solves the problem with the corners of its control rounded off, each time less.
Path rounded_start(Plant& plant, const Request& request);

} // namespace ocbench::bullock
