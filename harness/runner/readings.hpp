#pragma once

#include <vector>

#include <ocbench/record.hpp>

namespace ocbench {

/// The times at which one phase ends and the next starts, for plots.
Vector inner_phase_boundaries(const Problem& problem, const Vector& parameters);

/// The problem's readings, each with its measured quantity along the trajectory. That is NaN where
/// the trajectory lacks a value that it needs.
std::vector<Readings> readings_along(const Problem& problem, const Trajectory& trajectory);

} // namespace ocbench
