#include "direct/transcription/error_estimate.hpp"

namespace ocbench::transcription {

ErrorEstimator::ErrorEstimator(const SegmentedProblem& problem)
    : problem_(problem), replay_(problem) {}

// To first order, an error in the states changes the optimal cost by the costates times itself.
void ErrorEstimator::cross_intervals(const Extremal& extremal, const Units& units,
                                     ErrorEstimate& estimate) {
  const int n = problem_.shared().state_count();
  const bool with_cost = !estimate.cost_errors.empty();
  for (std::size_t s = 0; s < extremal.arcs.size(); ++s) {
    const Arc& arc = extremal.arcs[s];
    for (int k = 0; k < arc.steps(); ++k) {
      const IntervalIntegrator::Result& crossed = replay_.integrator(s).from_node(k);
      const double* node = arc.values[k + 1];
      if (with_cost && !problem_.segments[s].is_jump(arc.length(k))) {
        double change = crossed.cost - arc.interval_costs[k];
        for (int i = 0; i < n; ++i) {
          change += arc.costates[k][2 * n + i] * (crossed.values[i] - node[i]);
        }
        double& cost_error = estimate.cost_errors[estimate.violations.size()];
        cost_error = or_infinity((cost_error + std::abs(change)) / units.cost);
        estimate.cost_error += cost_error;
      }
      estimate.state_errors.push_back(
          distance(crossed.values.data(), node, units.segments[s].states));
      estimate.violations.push_back(crossed.violation);
    }
  }
  estimate.drift = replay_.drift(estimate.state_errors, estimate.violations);
}

ErrorEstimate ErrorEstimator::operator()(const Extremal& extremal, const Units& units,
                                         double tolerance) {
  ErrorEstimate estimate;
  for (std::size_t s = 0; s < extremal.arcs.size(); ++s) {
    if (s == gaps_.size()) {
      gaps_.emplace_back(problem_.segments[s], s + 1 == extremal.arcs.size());
    }
    const Vector gaps = gaps_[s](extremal.arcs[s], extremal.quadratic_controls, units.segments[s]);
    estimate.cost_errors.insert(estimate.cost_errors.end(), gaps.begin(), gaps.end());
  }
  replay_.follow(extremal, units, tolerance);
  cross_intervals(extremal, units, estimate);
  return estimate;
}

ErrorEstimate ErrorEstimator::without_gaps(const Extremal& extremal, const Units& units,
                                           double tolerance) {
  ErrorEstimate estimate;
  replay_.follow(extremal, units, tolerance);
  cross_intervals(extremal, units, estimate);
  return estimate;
}

} // namespace ocbench::transcription
