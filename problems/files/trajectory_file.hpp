#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include <ocbench/trajectory.hpp>

namespace ocbench {

/// A trajectory, with what its owner should know about how its file was read.
struct TrajectoryFile {
  Trajectory trajectory;
  /// The states that the file gives after the initial time, which the referee thus compares.
  std::vector<std::string> given_states;
  std::vector<std::string> ignored_columns;
  std::optional<int> collocation_intervals;
  std::string collocation_note; ///< the mesh that was found, and what was clipped
};

/// Reads a file's decoded text. `origin` is the path that messages give, and `tolerance` the one at
/// which the answer will be judged. Throws InputError.
TrajectoryFile parse_trajectory_file(const Problem& problem, std::string_view text,
                                     const std::string& origin, Hold hold, double tolerance);

/// `read_trajectory` on a file's decoded text.
Trajectory parse_trajectory(const Problem& problem, std::string_view text,
                            const std::string& origin, Hold hold = Hold::linear);

} // namespace ocbench
