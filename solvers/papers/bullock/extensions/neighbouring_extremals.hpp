#pragma once

#include "papers/bullock/plant.hpp"

namespace ocbench::bullock {

/// Sweeps once with W = 0 along a solution's trajectory (VI.C), and adds to its details whether the
/// sufficient conditions of Theorem 5.3 hold. If they do, it adds the table of feedback gains. Of a
/// solution that has not converged it says only where a condition fails, if one does.
void examine_neighbourhood(Plant& plant, Solution& solution);

} // namespace ocbench::bullock
