#pragma once

#include "direct/transcription/segment_model.hpp"

namespace ocbench::transcription {

/// The problem's guesses. A measured state that has none follows its readings.
Extremal guessed_start(const SegmentedProblem& problem, const Meshes& meshes);

/// Replaces the controls and parameters by others, the same every time for one `variant`.
void disturb(const SegmentedProblem& problem, const Scales& scales, int variant, Extremal& start);

/// Replaces the states by those that the controls produce. Where the simulation fails, or runs far
/// beyond the scales, they stay as they last were.
void simulate(const SegmentedProblem& problem, std::vector<SegmentModel>& models,
              const Scales& scales, Extremal& start);

/// The same only for the states that are NaN, with the others as they are.
void complete(const SegmentedProblem& problem, std::vector<SegmentModel>& models, Extremal& start);

} // namespace ocbench::transcription
