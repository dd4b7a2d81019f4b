#include "direct/transcription/error_estimate.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "direct/transcription/instability.hpp"

namespace ocbench::transcription {
namespace {

/// A replay in pieces may be cut at other places than these, and amplify more.
constexpr double margin_for_cuts = 4;

double or_infinity(double error) { return std::isnan(error) ? infinity : error; }

double distance(const double* a, const double* b, const Vector& units) {
  double largest = 0;
  for (std::size_t i = 0; i < units.size(); ++i) {
    largest = std::max(largest, or_infinity(std::abs(a[i] - b[i]) / units[i]));
  }
  return largest;
}

} // namespace

ErrorEstimator::ErrorEstimator(const Problem& unit_problem)
    : states_(unit_problem.state_count()), integrator_(unit_problem), gap_(unit_problem) {
  auto inputs = stage_variables(unit_problem);
  inputs.push_back({SymbolKind::time, 0});
  std::vector<Expression> outputs;
  for (const State& state : unit_problem.states) {
    outputs.push_back(state.rate);
  }
  rates_ = Function(inputs, outputs);
}

Matrix ErrorEstimator::rates(const Extremal& extremal) {
  const int columns = extremal.values.columns();
  Matrix inputs(extremal.values.rows(), columns + 1);
  for (int k = 0; k < inputs.rows(); ++k) {
    *std::copy_n(extremal.values[k], columns, inputs[k]) = extremal.mesh[k];
  }
  Matrix result(inputs.rows(), states_);
  rates_.evaluate_many(inputs.rows(), inputs.data(), inputs.columns(), result.data(), states_);
  return result;
}

// To first order, an error in the states changes the optimal cost by the costates times itself.
void ErrorEstimator::look_at_intervals(const Extremal& extremal, const Units& units,
                                       ErrorEstimate& estimate) {
  estimate.state_errors.resize(extremal.steps());
  estimate.violations.resize(extremal.steps());
  for (int k = 0; k < extremal.steps(); ++k) {
    const IntervalIntegrator::Result& crossed = integrator_.from_node(k);
    const double* node = extremal.values[k + 1];
    double change = crossed.cost - extremal.interval_costs[k];
    for (int i = 0; i < states_; ++i) {
      change += extremal.costates[k][2 * states_ + i] * (crossed.states[i] - node[i]);
    }
    double& cost_error = estimate.cost_errors[k];
    cost_error = or_infinity((cost_error + std::abs(change)) / units.cost);
    estimate.cost_error += cost_error;
    estimate.state_errors[k] = distance(crossed.states.data(), node, units.states);
    estimate.violations[k] = crossed.violation;
  }
}

void ErrorEstimator::replay(const Extremal& extremal, const Units& units,
                            const std::vector<int>& cuts, ErrorEstimate& estimate) {
  const double margin = cuts.empty() ? 1 : margin_for_cuts;
  Vector states(extremal.values[0], extremal.values[0] + states_);
  double cost = 0;
  double drift = 0;
  estimate.violation = 0;
  auto cut = cuts.begin();
  for (int k = 0; k < extremal.steps() && drift < infinity; ++k) {
    if (cut != cuts.end() && *cut == k) {
      std::copy_n(extremal.values[k], states_, states.begin());
      ++cut;
    }
    const IntervalIntegrator::Result& crossed = integrator_.from_states(k, states.data());
    states = crossed.states;
    cost += crossed.cost;
    drift = std::max(drift, distance(states.data(), extremal.values[k + 1], units.states));
    const double local = estimate.violations[k];
    estimate.violation = std::max({estimate.violation, crossed.violation,
                                   or_infinity(local + margin * (crossed.violation - local))});
  }
  const auto [terminal_cost, miss] = integrator_.at_end(states.data());
  estimate.state_drift = margin * std::max(drift, miss);
  estimate.cost_drift =
      or_infinity(margin * std::abs(cost + terminal_cost - extremal.cost) / units.cost);
}

ErrorEstimate ErrorEstimator::operator()(StagedProgram& program, const PrimalDual& point,
                                         const Extremal& extremal, const Matrix& rates,
                                         const Units& units, double tolerance) {
  ErrorEstimate estimate;
  estimate.cost_errors = gap_(extremal, rates);
  integrator_.follow(extremal, units);
  look_at_intervals(extremal, units, estimate);
  replay(extremal, units, {}, estimate);

  // A replay is cut only when it clearly fails as a whole, and unstable dynamics are the cause.
  const double local =
      std::accumulate(estimate.state_errors.begin(), estimate.state_errors.end(), 0.0);
  if (estimate.state_drift > 100 * tolerance && estimate.state_drift > std::min(10 * local, 1.0)) {
    program.differentiate(point.variables.data(), point.multipliers.data(), 1);
    if (const auto cuts = cuts_for_instability(program, extremal); !cuts.empty()) {
      replay(extremal, units, cuts, estimate);
    }
  }
  return estimate;
}

} // namespace ocbench::transcription
