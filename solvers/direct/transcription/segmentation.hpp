#pragma once

#include "direct/transcription/fixed_times.hpp"

namespace ocbench::transcription {

/// Cuts a minimised problem at its phases' ends and its inner times. A phase with a free start or
/// end is also cut at its first or last fixed time, so that the others stay on their nodes. The
/// times are taken in the order that they have with these values of the parameters.
SegmentedProblem segmented(std::shared_ptr<const NormalForm> form, const Vector& parameters,
                           MovingBreakpoints moving);

/// The same with the problem's guesses.
SegmentedProblem segmented(const Problem& problem);

} // namespace ocbench::transcription
