#pragma once

#include <optional>
#include <string>

#include <ocbench/trajectory.hpp>

namespace ocbench::referee {

/// Why a trajectory that has rows cannot be replayed: a wrong shape, a NaN, times that go backward
/// or that miss an end of the horizon by more than `tolerance` of its length.
std::optional<std::string> malformation(const Problem& problem, const Trajectory& trajectory,
                                        double tolerance);

} // namespace ocbench::referee
