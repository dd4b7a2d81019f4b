#pragma once

#include "direct/transcription/segment.hpp"

namespace ocbench::transcription {

/// The problem with a lower bound of zero on each state that its rate keeps from going negative,
/// such as a concentration or a population; nothing if that adds no bound. The true solutions are
/// the same, but a coarse mesh can no longer step past zero to where the model means nothing.
std::optional<SegmentedProblem> with_implied_bounds(const SegmentedProblem& problem);

} // namespace ocbench::transcription
