#include "direct/transcription/optimality.hpp"

#include <algorithm>
#include <cmath>

namespace ocbench::transcription {
namespace {

using Expressions = std::vector<Expression>;

constexpr int slope_batch = 32;
constexpr int slope_samples = 3;
constexpr double gauss_points[slope_samples] = {0.1127016653792583, 0.5, 0.8872983346207417};
constexpr double gauss_weights[slope_samples] = {5.0 / 18, 8.0 / 18, 5.0 / 18};

/// Hands out the inputs of a function in the order in which they are written.
class Inputs {
public:
  Expressions next(int count) {
    const auto more = symbols(SymbolKind::auxiliary, count, static_cast<int>(list.size()));
    list.insert(list.end(), more.begin(), more.end());
    return to_expressions(more);
  }
  std::vector<Symbol> list;
};

/// For each control the slope of H at the samples; then for each bounded state its values
/// there; then the weighted sum of |multiplier * residual| over the path constraints.
Function compile_samples(const Problem& problem, const std::vector<int>& bounded_states) {
  const int n = problem.state_count();
  const int m = problem.control_count();
  const int columns = n + m + problem.parameter_count();
  const auto path = path_constraints(problem);
  const int rows = static_cast<int>(path.size());
  Inputs inputs;
  const Expressions values = inputs.next(2 * columns);
  const Expressions rates = inputs.next(2 * n);
  const Expressions costates = inputs.next(3 * n);
  const Expressions densities = inputs.next(2 * rows);
  const Expressions times = inputs.next(2);
  const Expression length = times[1] - times[0];

  Expressions outputs(slope_samples * (m + bounded_states.size()) + 1);
  for (int j = 0; j < slope_samples; ++j) {
    const double s = gauss_points[j];
    const auto linear = [&](const Expression& start, const Expression& end) {
      return (1 - s) * start + s * end;
    };
    Expression hamiltonian = problem.running_cost;
    Expression slackness;
    Expressions states;
    for (int i = 0; i < n; ++i) {
      const Expression rise = values[columns + i] - values[i];
      states.push_back(values[i] + s * rise +
                       s * (1 - s) *
                           linear(length * rates[i] - rise, rise - length * rates[n + i]));
      const Expression bulge = costates[n + i] - 0.5 * (costates[i] + costates[2 * n + i]);
      const Expression costate = linear(costates[i], costates[2 * n + i]) + 6 * s * (1 - s) * bulge;
      hamiltonian = hamiltonian + costate * problem.states[i].rate;
    }
    for (int i = 0; i < rows; ++i) {
      const Expression term = linear(densities[i], densities[rows + i]) * path[i].residual;
      hamiltonian = hamiltonian + term;
      slackness = slackness + abs(term);
    }
    Expressions found = gradient(hamiltonian, symbols(SymbolKind::control, m));
    for (const int i : bounded_states) {
      found.push_back(Expression::state(i));
    }
    found.push_back(slackness);
    found = substitute(found, [&](Symbol symbol) -> std::optional<Expression> {
      switch (symbol.kind) {
      case SymbolKind::time:
        return linear(times[0], times[1]);
      case SymbolKind::state:
        return states[symbol.index];
      case SymbolKind::control:
        return linear(values[n + symbol.index], values[columns + n + symbol.index]);
      case SymbolKind::parameter:
        return values[n + m + symbol.index];
      default:
        return {};
      }
    });
    for (std::size_t i = 0; i + 1 < found.size(); ++i) {
      outputs[slope_samples * i + j] = found[i];
    }
    outputs.back() = outputs.back() + gauss_weights[j] * found.back();
  }
  return {inputs.list, outputs};
}

/// How far the best control may be from the linear one on interval k, from its bends at the ends.
double control_uncertainty(const Extremal& extremal, int k, int column) {
  const auto length = [&](int j) { return extremal.mesh[j + 1] - extremal.mesh[j]; };
  const auto slope = [&](int j) {
    return (extremal.values[j + 1][column] - extremal.values[j][column]) / length(j);
  };
  double curvature = 0;
  for (const int j : {k - 1, k + 1}) {
    if (j >= 0 && j < extremal.steps()) {
      curvature = std::max(curvature, std::abs(slope(j) - slope(k)) /
                                          (std::min(length(j), length(k)) + length(k)));
    }
  }
  return curvature * length(k) * length(k) / 2.5;
}

} // namespace

OptimalityGap::OptimalityGap(const Problem& unit_problem) : problem_(unit_problem) {
  const PreparationTimer timer;
  for (int i = 0; i < problem_.state_count(); ++i) {
    if (problem_.states[i].bounded()) {
      bounded_states_.push_back(i);
    }
  }
  samples_ = compile_samples(problem_, bounded_states_);
}

// The slope of H times the distance that the control could move down it. A control that rests on a
// bound shows no bend, but may be hiding a whole arc, so there the distance is to the other bound.
// One that leaves a bound may be part of a smeared switch.
double OptimalityGap::control_gap(const Extremal& extremal, int k, int control,
                                  const double* slopes) const {
  const Variable& variable = problem_.controls[control];
  const int column = problem_.state_count() + control;
  const double start = extremal.values[k][column];
  const double end = extremal.values[k + 1][column];
  const double range = variable.upper - variable.lower;
  const auto on_bound = [&](double value) {
    return range < infinity &&
           std::min(variable.upper - value, value - variable.lower) < 1e-5 * range;
  };
  double reach = control_uncertainty(extremal, k, column);
  if (on_bound(start) || on_bound(end)) {
    const double change = std::abs(end - start);
    reach = change < 1e-5 * range ? range : std::max(reach, 0.4 * change);
  }
  double gap = 0;
  for (int j = 0; j < slope_samples; ++j) {
    const double value = start + gauss_points[j] * (end - start);
    const double room = slopes[j] > 0 ? value - variable.lower : variable.upper - value;
    // Across a switch the samples lie where one factor is small, and see only half of the gap.
    gap += gauss_weights[j] * std::abs(slopes[j]) * std::clamp(2 * room, 0.0, reach);
  }
  return gap;
}

double OptimalityGap::interval_gap(const Extremal& extremal, int k, const double* output) const {
  double gap = 0;
  for (int i = 0; i < problem_.control_count(); ++i, output += slope_samples) {
    gap += control_gap(extremal, k, i, output);
  }
  for (const int i : bounded_states_) {
    for (int j = 0; j < slope_samples; ++j, ++output) {
      const double s = gauss_points[j];
      const double density = (1 - s) * extremal.densities[k][i] + s * extremal.densities[k + 1][i];
      const double bound = density > 0 ? problem_.states[i].upper : problem_.states[i].lower;
      gap += std::isfinite(bound) ? gauss_weights[j] * std::abs(density * (*output - bound)) : 0;
    }
  }
  return (gap + *output) * (extremal.mesh[k + 1] - extremal.mesh[k]);
}

Vector OptimalityGap::operator()(const Extremal& extremal, const Matrix& rates) {
  const int columns = extremal.values.columns();
  const int rows = extremal.densities.columns() - columns;
  Matrix inputs(slope_batch, samples_.input_count());
  Matrix outputs(slope_batch, samples_.output_count());
  Vector gaps(extremal.steps());
  for (int first = 0; first < extremal.steps(); first += slope_batch) {
    const int count = std::min(slope_batch, extremal.steps() - first);
    for (int k = first; k < first + count; ++k) {
      double* input = std::copy_n(extremal.values[k], 2 * columns, inputs[k - first]);
      input = std::copy_n(rates[k], 2 * rates.columns(), input);
      input = std::copy_n(extremal.costates[k], extremal.costates.columns(), input);
      input = std::copy_n(extremal.densities[k] + columns, rows, input);
      input = std::copy_n(extremal.densities[k + 1] + columns, rows, input);
      std::copy_n(&extremal.mesh[k], 2, input);
    }
    samples_.evaluate_many(count, inputs.data(), inputs.columns(), outputs.data(),
                           outputs.columns());
    for (int k = first; k < first + count; ++k) {
      gaps[k] = interval_gap(extremal, k, outputs[k - first]);
    }
  }
  return gaps;
}

} // namespace ocbench::transcription
