#pragma once

#include <vector>

#include <ocbench/trajectory.hpp>

namespace ocbench::referee {

/// The rows at which to cut a horizon so that each piece amplifies a scaled disturbance about 100
/// times at most. There are none unless the dynamics amplify one more than 10,000 times along the
/// trajectory, and the trajectory gives every state to start again from.
std::vector<int> cuts_for_instability(const Problem& problem, const Trajectory& trajectory);

} // namespace ocbench::referee
