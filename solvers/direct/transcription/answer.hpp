#pragma once

#include <ocbench/solution.hpp>

#include "direct/transcription/extremal.hpp"

namespace ocbench::transcription {

/// The rows of the segments from `first` up to `last`, in real time, with the normal form's states,
/// controls and parameters. Controls are taken as straight between the nodes.
Trajectory rows_of(const SegmentedProblem& problem, const Extremal& extremal, std::size_t first,
                   std::size_t last);

/// Writes the trajectory, the cost and the multipliers in the problem's own terms.
void write_answer(const SegmentedProblem& problem, const Extremal& extremal, Solution& solution);

} // namespace ocbench::transcription
