#pragma once

#include <string>

#include "files/rows.hpp"
#include "files/trajectory_file.hpp"

namespace ocbench {

/// Reads rows as the points of a collocation method on the horizon from `start` to `end`, within
/// which their times must lie. Sets the file's trajectory, intervals and note. Throws InputError.
void hold_by_collocation(const Problem& problem, const Rows& rows, double start, double end,
                         double tolerance, const std::string& origin, TrajectoryFile& file);

} // namespace ocbench
