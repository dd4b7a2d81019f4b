#pragma once

#include <optional>
#include <string>
#include <vector>

#include "referee/restarts.hpp"
#include "referee/violation.hpp"

namespace ocbench::referee {

struct Replay {
  std::optional<double> cost; ///< absent if the replay broke off
  Violation worst;
  std::string note;
  /// For each phase that the replay came to: the states, added ones included, and the controls, at
  /// each row of the schedule and at steps between rows.
  std::vector<Trajectory> paths;
  std::vector<int> path_rows; ///< where each row of the schedule is in its phase's path
  ChainScales scales;         ///< of a replay that came to the end
};

/// Integrates a schedule's controls and measures every error. It makes the jumps of `restarts`, if
/// there are any.
Replay replay(const NormalForm& form, const Schedule& schedule, double tolerance,
              Restarts* restarts = nullptr);

} // namespace ocbench::referee
