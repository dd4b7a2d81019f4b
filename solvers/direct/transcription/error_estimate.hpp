#pragma once

#include "direct/transcription/interval_integrator.hpp"
#include "direct/transcription/optimality.hpp"

namespace ocbench::transcription {

/// How far a discrete solution is from the continuous one. Every figure is scaled by its unit, and
/// is infinite where it could not be computed.
struct ErrorEstimate {
  /// For each interval, started from its own node: its share of the error in the optimal cost, the
  /// error in the states at its end, and the worst violation of a constraint inside it.
  Vector cost_errors;
  Vector state_errors;
  Vector violations;

  /// The sum of `cost_errors`.
  double cost_error = 0;
  /// From a replay of the controls: how far its cost is from the discrete one, how far its states
  /// are from the nodes and from the terminal constraints, and its worst violation on the way.
  double cost_drift = 0;
  double state_drift = 0;
  double violation = 0;

  /// The whole error in the cost, and in the constraints, with room for the estimate's own.
  double cost() const { return 1.25 * (cost_error + cost_drift); }
  double constraints() const { return 1.25 * std::max(state_drift, violation); }
  double worst() const { return std::max(cost(), constraints()); }
};

class ErrorEstimator {
public:
  explicit ErrorEstimator(const Problem& unit_problem);

  /// The states' rates at the nodes.
  Matrix rates(const Extremal& extremal);

  /// `extremal` is `point`, which solves `program`. The program's derivatives are overwritten.
  ErrorEstimate operator()(StagedProgram& program, const PrimalDual& point,
                           const Extremal& extremal, const Matrix& rates, const Units& units,
                           double tolerance);

private:
  void look_at_intervals(const Extremal& extremal, const Units& units, ErrorEstimate& estimate);
  void replay(const Extremal& extremal, const Units& units, const std::vector<int>& cuts,
              ErrorEstimate& estimate);

  int states_;
  Function rates_;
  IntervalIntegrator integrator_;
  OptimalityGap gap_;
};

} // namespace ocbench::transcription
