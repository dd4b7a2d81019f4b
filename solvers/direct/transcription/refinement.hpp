#pragma once

#include "direct/transcription/error_estimate.hpp"

namespace ocbench::transcription {

/// Cuts each interval into as many equal parts as its errors call for, with the given scheme.
Meshes refined_meshes(const SegmentedProblem& problem, const Extremal& extremal,
                      const ErrorEstimate& estimate, double tolerance, Scheme scheme);

} // namespace ocbench::transcription
