#pragma once

#include "direct/transcription/error_estimate.hpp"

namespace ocbench::transcription {

/// An extremal whose quadratic or determined controls have been replaced by straight pieces.
struct Sampled {
  Extremal extremal;
  Drift drift;
};

/// A trajectory's controls are straight between its rows. This adds rows until a replay is within
/// `allowed`, or for a few tries. The new rows' states and determined controls come
/// from integration by `rows`. `judge` has all the controls as the problem states them.
Sampled with_straight_controls(const SegmentedProblem& problem, const Extremal& extremal,
                               Replay& rows, ErrorEstimator& judge, const Units& units,
                               double tolerance, const Drift& allowed);

} // namespace ocbench::transcription
