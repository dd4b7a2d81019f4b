#pragma once

#include "direct/transcription/scaling.hpp"

namespace ocbench::transcription {

/// A start that follows a trajectory from any tool. What that lacks comes from a simulation or from
/// the guesses. With `adapt`, the meshes get more nodes where the trajectory needs them.
Extremal warm_start(const SegmentedProblem& problem, Scaler& scaler, const Trajectory& trajectory,
                    Meshes meshes, bool adapt);

} // namespace ocbench::transcription
