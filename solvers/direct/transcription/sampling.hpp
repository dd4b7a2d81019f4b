#pragma once

#include "direct/transcription/error_estimate.hpp"

namespace ocbench::transcription {

/// An extremal whose quadratic controls have been replaced by straight pieces.
struct Sampled {
  Extremal extremal;
  Drift drift;
};

/// A trajectory's controls are straight between its rows. This adds rows until a replay is within
/// `allowed`, or until more rows stop helping. The new rows' states come from integration.
Sampled with_straight_controls(const SegmentedProblem& problem, const Extremal& extremal,
                               ErrorEstimator& estimator, const Units& units, double tolerance,
                               const Drift& allowed);

} // namespace ocbench::transcription
