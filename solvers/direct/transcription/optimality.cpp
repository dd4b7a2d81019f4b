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
/// No variable is thought to move by more than this multiple of its size.
constexpr double far_bound = 100;
/// The share of its value by which a control is taken to be uncertain if nothing else tells.
constexpr double lone_uncertainty = 0.01;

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

/// For each control the slope of H at the samples; then for each bounded state or algebraic
/// variable its values there; then the weighted sum of |multiplier * residual| over the path
/// constraints.
Function compile_samples(const Segment& segment, const std::vector<int>& bounded_columns) {
  const Problem& problem = segment.problem;
  const int n = problem.state_count();
  const int m = problem.control_count();
  const int columns = n + m + problem.parameter_count();
  const auto path = path_constraints(problem);
  const int rows = static_cast<int>(path.size());
  Inputs inputs;
  const Expressions values = inputs.next(2 * columns);
  const Expressions bends = inputs.next(2 * (n + m));
  const Expressions costates = inputs.next(3 * n);
  const Expressions densities = inputs.next(2 * rows);
  const Expressions times = inputs.next(2);

  Expressions outputs(slope_samples * (m + bounded_columns.size()) + 1);
  for (int j = 0; j < slope_samples; ++j) {
    const double s = gauss_points[j];
    const auto linear = [&](const Expression& start, const Expression& end) {
      return (1 - s) * start + s * end;
    };
    Expression hamiltonian = problem.running_cost;
    Expression slackness;
    Expressions curves; // the states and the controls
    for (int i = 0; i < n + m; ++i) {
      curves.push_back(linear(values[i], values[columns + i]) +
                       s * (1 - s) * linear(bends[i], bends[n + m + i]));
    }
    for (int i = 0; i < n; ++i) {
      const Expression bulge = costates[n + i] - 0.5 * (costates[i] + costates[2 * n + i]);
      const Expression costate = linear(costates[i], costates[2 * n + i]) + 6 * s * (1 - s) * bulge;
      hamiltonian = hamiltonian + costate * problem.states[i].rate;
    }
    for (int i = 0; i < rows; ++i) {
      const Expression term = linear(densities[i], densities[rows + i]) * path[i].residual;
      hamiltonian = hamiltonian + term;
      slackness = segment.is_equation(i) ? slackness : slackness + abs(term);
    }
    Expressions found = gradient(hamiltonian, symbols(SymbolKind::control, m));
    for (const int i : bounded_columns) {
      found.push_back(i < n ? Expression::state(i) : Expression::control(i - n));
    }
    found.push_back(slackness);
    found = substitute(found, [&](Symbol symbol) -> std::optional<Expression> {
      switch (symbol.kind) {
      case SymbolKind::time:
        return linear(times[0], times[1]);
      case SymbolKind::state:
        return curves[symbol.index];
      case SymbolKind::control:
        return curves[n + symbol.index];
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

} // namespace

OptimalityGap::OptimalityGap(const Segment& segment, bool is_last)
    : segment_(segment), problem_(segment.problem), is_last_(is_last),
      on_states_(segment.columns(), true) {
  const PreparationTimer timer;
  for (int i = 0; i < segment.width(); ++i) {
    const bool is_algebraic = i >= segment.states() && segment.is_algebraic(i - segment.states());
    if ((i < segment.states() || is_algebraic) && segment.variable(i).bounded()) {
      bounded_columns_.push_back(i);
    }
  }
  for (const Constraint& constraint : path_constraints(problem_)) {
    on_states_.push_back(!depends_on(constraint.residual, SymbolKind::control));
  }
  samples_ = compile_samples(segment, bounded_columns_);
}

/// How far the best control may be from the arc's on interval k. That follows from the first
/// derivative which the arc's cannot have, as its neighbours reveal it.
double OptimalityGap::control_uncertainty(const Arc& arc, int k, int column) const {
  const auto highest_derivative = [&](int j) {
    return quadratic_ ? arc.bends[j][column] / (arc.length(j) * arc.length(j))
                      : (arc.values[j + 1][column] - arc.values[j][column]) / arc.length(j);
  };
  const double length = arc.length(k);
  double next_derivative = -1;
  for (const int j : {k - 1, k + 1}) {
    if (j >= 0 && j < arc.steps() && !segment_.is_jump(arc.length(j))) {
      next_derivative =
          std::max(next_derivative, std::abs(highest_derivative(j) - highest_derivative(k)) /
                                        (std::min(arc.length(j), length) + length));
    }
  }
  if (next_derivative < 0) {
    // Between two jumps nothing reveals it, and only the control's own change is known.
    return std::abs(arc.values[k + 1][column] - arc.values[k][column]) +
           lone_uncertainty * std::abs(arc.values[k][column]);
  }
  return next_derivative * length * length * (quadratic_ ? length : 1) / 2.5;
}

/// A bound that is further away only stands for "none".
double OptimalityGap::furthest_move(int column) const {
  return far_bound * units_->variables[column].motion;
}

// The slope of H times the distance that the control could move down it. A control that rests on a
// bound shows no bend, but may be hiding a whole arc, so there the distance is to the other bound.
// One that leaves a bound may be part of a smeared switch.
double OptimalityGap::control_gap(const Arc& arc, int k, int control, const double* slopes) const {
  const Variable& variable = problem_.controls[control];
  const int column = problem_.state_count() + control;
  const double start = arc.values[k][column];
  const double end = arc.values[k + 1][column];
  const double range = std::min(variable.upper - variable.lower, furthest_move(column));
  const auto on_bound = [&](double value) {
    return variable.upper - variable.lower < infinity &&
           std::min(variable.upper - value, value - variable.lower) < 1e-5 * range;
  };
  double reach = control_uncertainty(arc, k, column);
  if (on_bound(start) || on_bound(end)) {
    const double change = std::abs(end - start);
    reach = change < 1e-5 * range ? range : std::max(reach, 0.4 * change);
  }
  double gap = 0;
  for (int j = 0; j < slope_samples; ++j) {
    const double value = arc.curve(k, gauss_points[j], column);
    const double room = slopes[j] > 0 ? value - variable.lower : variable.upper - value;
    // Across a switch the samples lie where one factor is small, and see only half of the gap.
    gap += gauss_weights[j] * std::abs(slopes[j]) * std::clamp(2 * room, 0.0, reach);
  }
  return gap;
}

// A constraint on the states alone may have a point mass where a control can jump. That mass is in
// its right place, and says nothing of the interval beside it.
double OptimalityGap::regular_density(const Arc& arc, int k, int side, int column) const {
  const auto may_jump = [&](int neighbour) {
    return neighbour < 0              ? !segment_.links.empty()
           : neighbour == arc.steps() ? !is_last_
                                      : segment_.is_jump(arc.length(neighbour));
  };
  if (!on_states_[column] || !may_jump(k - 1 + 2 * side)) {
    return arc.densities[k + side][column];
  }
  return may_jump(k + 1 - 2 * side) ? 0 : arc.densities[k + 1 - side][column];
}

double OptimalityGap::interval_gap(const Arc& arc, int k, const double* output) const {
  double gap = 0;
  for (int i = 0; i < problem_.control_count(); ++i, output += slope_samples) {
    gap += segment_.is_algebraic(i) ? 0 : control_gap(arc, k, i, output);
  }
  for (const int i : bounded_columns_) {
    for (int j = 0; j < slope_samples; ++j, ++output) {
      const double density =
          std::lerp(regular_density(arc, k, 0, i), regular_density(arc, k, 1, i), gauss_points[j]);
      const double bound = density > 0 ? segment_.variable(i).upper : segment_.variable(i).lower;
      gap += std::isfinite(bound) ? gauss_weights[j] * std::abs(density) *
                                        std::min(std::abs(*output - bound), furthest_move(i))
                                  : 0;
    }
  }
  return (gap + *output) * arc.length(k);
}

Vector OptimalityGap::operator()(const Arc& arc, bool quadratic, const Units::OfSegment& units) {
  units_ = &units;
  quadratic_ = quadratic;
  const int columns = arc.values.columns();
  const int rows = arc.densities.columns() - columns;
  Matrix inputs(slope_batch, samples_.input_count());
  Matrix outputs(slope_batch, samples_.output_count());
  Vector gaps(arc.steps());
  for (int first = 0; first < arc.steps(); first += slope_batch) {
    const int count = std::min(slope_batch, arc.steps() - first);
    for (int k = first; k < first + count; ++k) {
      double* input = std::copy_n(arc.values[k], 2 * columns, inputs[k - first]);
      input = std::copy_n(arc.bends[k], arc.bends.columns(), input);
      input = std::copy_n(arc.costates[k], arc.costates.columns(), input);
      for (const int side : {0, 1}) {
        for (int row = 0; row < rows; ++row) {
          *input++ = regular_density(arc, k, side, columns + row);
        }
      }
      std::copy_n(&arc.mesh[k], 2, input);
    }
    samples_.evaluate_many(count, inputs.data(), inputs.columns(), outputs.data(),
                           outputs.columns());
    for (int k = first; k < first + count; ++k) {
      gaps[k] = segment_.is_jump(arc.length(k)) ? 0 : interval_gap(arc, k, outputs[k - first]);
    }
  }
  return gaps;
}

} // namespace ocbench::transcription
