#pragma once

#include <vector>

namespace ocbench {

/// The processor time that this machine needs, just now, for a fixed computation. Solvers' times
/// are compared in this unit, so the computation must never change within a format of results.
double measure_yardstick();

/// One figure for a run from its measurements, of which there must be some.
double typical_yardstick(const std::vector<double>& samples);

/// How much slower the slowest tenth of them is than the fastest tenth, as a share of the latter.
double yardstick_spread(std::vector<double> samples);

} // namespace ocbench
