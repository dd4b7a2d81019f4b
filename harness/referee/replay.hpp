#pragma once

#include <optional>
#include <string>
#include <vector>

#include <ocbench/trajectory.hpp>

#include "referee/violation.hpp"

namespace ocbench::referee {

struct Replay {
  std::optional<double> cost; ///< absent if the replay broke off
  Violation worst;
  std::string note;
};

/// Integrates the controls of a well-formed trajectory and measures every error. At each row in
/// `cuts` it starts again from the returned state.
Replay replay(const Problem& problem, const Trajectory& trajectory, double tolerance,
              const std::vector<int>& cuts = {});

} // namespace ocbench::referee
