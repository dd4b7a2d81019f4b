#pragma once

#include "direct/transcription/segment.hpp"

namespace ocbench::transcription {

/// Moves segments that are in real time, with the whole problem's parameters, each to its own
/// [0, span]. `boundaries` and `guesses` are estimates of the phases' ends and of the parameters.
///
/// Returns the parameters that the segments now use: the problem's, with bounds that keep every
/// duration positive, and then a duration for each segment whose start and end are both free.
std::vector<Variable> move_to_own_times(SegmentedProblem& problem, const Vector& boundaries,
                                        Vector guesses);

} // namespace ocbench::transcription
