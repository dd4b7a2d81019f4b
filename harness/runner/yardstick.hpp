#pragma once

namespace ocbench {

/// The seconds that this machine needs, just now, for a fixed computation. Solvers' times are
/// compared in this unit, so the computation must never change within a format of results.
double measure_yardstick();

} // namespace ocbench
