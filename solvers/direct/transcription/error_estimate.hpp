#pragma once

#include "direct/transcription/optimality.hpp"
#include "direct/transcription/replay.hpp"

namespace ocbench::transcription {

/// How far a discrete solution is from the continuous one. Every figure is scaled by its unit, and
/// is infinite where it could not be computed.
struct ErrorEstimate {
  /// The factor by which the true errors may exceed their estimates.
  static constexpr double safety = 1.25;

  /// For each interval of all segments in turn, started from its own node: its share of the error
  /// in the optimal cost, the error in the states at its end, and the worst violation of a
  /// constraint inside it.
  Vector cost_errors;
  Vector state_errors;
  Vector violations;

  /// The sum of `cost_errors`.
  double cost_error = 0;
  Drift drift;

  double cost() const { return safety * (cost_error + drift.cost); }
  double constraints() const { return safety * drift.constraints(); }
  double worst() const { return std::max(cost(), constraints()); }
};

class ErrorEstimator {
public:
  /// The problem must outlive this.
  explicit ErrorEstimator(const SegmentedProblem& problem);

  /// The extremal must have multipliers.
  ErrorEstimate operator()(const Extremal& extremal, const Units& units, double tolerance);

  /// All but the errors in the optimal cost, for an extremal that need have none.
  ErrorEstimate without_gaps(const Extremal& extremal, const Units& units, double tolerance);

  Replay& replay() { return replay_; }

private:
  void cross_intervals(const Extremal& extremal, const Units& units, ErrorEstimate& estimate);

  const SegmentedProblem& problem_;
  Replay replay_;
  std::vector<OptimalityGap> gaps_;
};

} // namespace ocbench::transcription
