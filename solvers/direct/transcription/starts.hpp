#pragma once

#include "direct/transcription/extremal.hpp"

namespace ocbench::transcription {

/// The problem's guesses. A measured state that has none follows its readings.
Extremal guessed_start(const SegmentedProblem& problem, const Meshes& meshes);

/// Replaces the controls and parameters by others, the same every time for one `variant`.
void disturb(const SegmentedProblem& problem, const Scales& scales, int variant, Extremal& start);

/// Where a segment's steps are far longer than its fastest time constant, halves the first of them
/// again and again, for the transient with which it starts. Other meshes stay as they are.
Meshes graded_meshes(Meshes meshes, const Scales& scales);

/// Holds each control as near to `value` as its bounds allow, or to zero if that is infinite.
void hold_controls(const SegmentedProblem& problem, double value, Extremal& start);

} // namespace ocbench::transcription
