#pragma once

#include "direct/transcription/error_estimate.hpp"

namespace ocbench::transcription {

/// Cuts each interval into as many equal parts as its errors call for. `order` is the scheme's.
Vector refined_mesh(const Vector& mesh, const ErrorEstimate& estimate, double tolerance, int order);

} // namespace ocbench::transcription
