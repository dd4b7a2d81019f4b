#pragma once

#include "direct/transcription/extremal.hpp"

namespace ocbench::transcription {

/// The nodes at which a replay may start again from the returned states, because the dynamics
/// amplify a disturbance too much for any control to replay as a whole. Empty if they do not. The
/// program's derivatives must be those at the extremal.
std::vector<int> cuts_for_instability(const StagedProgram& program, const Extremal& extremal);

} // namespace ocbench::transcription
