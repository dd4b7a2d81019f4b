#pragma once

#include <optional>
#include <string>
#include <vector>

#include <ocbench/trajectory.hpp>

#include "referee/restarts.hpp"
#include "referee/violation.hpp"

namespace ocbench::referee {

struct Replay {
  std::optional<double> cost; ///< absent if the replay broke off
  Violation worst;
  std::string note;
  /// The states and controls as far as the replay came, at each row and at steps between rows.
  Trajectory path;
  ErrorScales scales; ///< of a replay that came to the end
};

/// Integrates the controls of a well-formed trajectory and measures every error. It makes the
/// jumps of `restarts`, if there are any.
Replay replay(const Problem& problem, const Trajectory& trajectory, double tolerance,
              Restarts* restarts = nullptr);

} // namespace ocbench::referee
