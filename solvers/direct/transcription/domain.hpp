#pragma once

#include "direct/transcription/scaling.hpp"

namespace ocbench::transcription {

/// Whether the model and its slopes are finite along a start, away from the ends of the horizon.
bool is_inside_domain(const SegmentedProblem& problem, Scaler& scaler, const Scales& scales,
                      const Extremal& start);

/// Moves the variables for which the problem has no guess until that holds, as it does not where
/// the default guess of 0 meets a logarithm, a root or a quotient. False if it cannot.
bool move_into_domain(const SegmentedProblem& problem, Scaler& scaler, const Scales& scales,
                      Extremal& start);

} // namespace ocbench::transcription
