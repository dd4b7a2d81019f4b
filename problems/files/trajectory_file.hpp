#pragma once

#include <string>
#include <string_view>

#include <ocbench/trajectory.hpp>

namespace ocbench {

/// `read_trajectory` on a file's decoded text. `origin` is the path that messages give.
Trajectory parse_trajectory(const Problem& problem, std::string_view text,
                            const std::string& origin, Hold hold = Hold::linear);

} // namespace ocbench
