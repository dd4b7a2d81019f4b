#pragma once

#include "direct/transcription/segment.hpp"

namespace ocbench::transcription {

/// The problem with a lower bound of zero on each state that its rate keeps from going negative,
/// such as a concentration or a population, and on each variable that the model's domain does;
/// nothing if that adds no bound. The true solutions are the same, but neither a coarse mesh nor a
/// long step can now pass zero, to where the model means nothing.
std::optional<SegmentedProblem> with_implied_bounds(SegmentedProblem problem);

} // namespace ocbench::transcription
