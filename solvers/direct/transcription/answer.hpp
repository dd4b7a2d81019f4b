#pragma once

#include <ocbench/solution.hpp>

#include "direct/transcription/extremal.hpp"

namespace ocbench::transcription {

/// Each phase's nodes in real time, with the normal form's states, controls and parameters.
std::vector<Trajectory> phase_rows(const SegmentedProblem& problem, const Extremal& extremal);

/// Writes the trajectory, the cost and the multipliers in the problem's own terms.
void write_answer(const SegmentedProblem& problem, const Extremal& extremal, Solution& solution);

} // namespace ocbench::transcription
