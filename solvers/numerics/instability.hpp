#pragma once

#include <functional>
#include <vector>

#include <ocbench/matrix.hpp>

namespace ocbench {

/// Carries disturbances of the states across one interval of a mesh by the linearised dynamics, in
/// place. The matrix has a row for each state, in its own units, and a column for each disturbance.
using PropagateDisturbances = std::function<void(int interval, Matrix& disturbances)>;

/// The inner nodes at which a replay may start again from the returned states, because the dynamics
/// amplify a disturbance too much for any control to replay as a whole. Empty if they do not.
/// Amplification is measured in units of `state_sizes`.
std::vector<int> replay_restarts(int intervals, const Vector& state_sizes,
                                 const PropagateDisturbances& propagate);

} // namespace ocbench
