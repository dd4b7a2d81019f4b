#pragma once

#include <string>
#include <vector>

#include "runner/trial.hpp"

namespace ocbench {

/// Runs another program as a solver, with its request and its trajectory in `folder`. Nothing here
/// stops a program that hangs, so this belongs inside IsolatedWork.
Attempt attempt_external(const Problem& problem, const std::vector<std::string>& command,
                         const SolveSettings& settings, const std::string& folder);

} // namespace ocbench
