#pragma once

#include "direct/transcription/segment.hpp"

namespace ocbench::transcription {

/// The problem with each control that a path equality determines turned into an algebraic variable.
/// It then meets its equality at every point at which a scheme evaluates the model, as a straight
/// control could not, and the trajectory gets as many rows as it takes to follow it.
SegmentedProblem with_determined_controls(SegmentedProblem problem);

/// The reverse; nothing if there is no such control.
std::optional<SegmentedProblem> with_controls_as_stated(const SegmentedProblem& problem);

} // namespace ocbench::transcription
