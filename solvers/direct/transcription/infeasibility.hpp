#pragma once

#include "direct/transcription/extremal.hpp"

namespace ocbench::transcription {

/// A path constraint that fixed initial or final values break on their own, in words.
std::optional<std::string> conflict_at_ends(const SegmentedProblem& problem,
                                            const Formulations& forms, const Scales& scales,
                                            double tolerance);

} // namespace ocbench::transcription
