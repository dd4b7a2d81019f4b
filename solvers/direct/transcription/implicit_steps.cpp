#include "direct/transcription/implicit_steps.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "direct/transcription/segment_model.hpp"

namespace ocbench::transcription {
namespace {

/// Hairer and Wanner, Solving Ordinary Differential Equations II, table IV.6.5. The last row has
/// the weights, and `embedded` has those of order 3.
namespace sdirk {
constexpr int stages = 5;
constexpr double diagonal = 0.25;
constexpr double nodes[stages] = {0.25, 0.75, 0.55, 0.5, 1};
constexpr double matrix[stages][stages] = {
    {diagonal},
    {0.5, diagonal},
    {17.0 / 50, -1.0 / 25, diagonal},
    {371.0 / 1360, -137.0 / 2720, 15.0 / 544, diagonal},
    {25.0 / 24, -49.0 / 48, 125.0 / 16, -85.0 / 12, diagonal}};
constexpr double embedded[stages] = {59.0 / 48, -17.0 / 96, 225.0 / 32, -85.0 / 12, 0};
} // namespace sdirk

constexpr int most_newton_steps = 12;
/// The Jacobian is renewed when a correction is above this share of the one before.
constexpr double slow_contraction = 0.2;
/// The share of the allowed error that a stage may keep. The weights magnify it by up to 30.
constexpr double newton_share = 1e-3;
/// A state that is far below its size may still drive the others, as a substrate that has run out
/// does. So its error counts against its value, down to this share of its size.
constexpr double least_size_share = 1e-3;
constexpr double value_rounding = 1e-15;
/// Corrections that have stopped shrinking are round-off, and may be this many times too large.
constexpr double stalled_excess = 100;

std::vector<int> unknown_columns(const Segment& segment) {
  std::vector<int> columns(segment.states());
  std::iota(columns.begin(), columns.end(), 0);
  for (const Segment::Algebraic& algebraic : segment.algebraics) {
    columns.push_back(segment.states() + algebraic.control);
  }
  return columns;
}

std::vector<Expression> rates_of(const Segment& segment) {
  std::vector<Expression> rates;
  for (const State& state : segment.problem.states) {
    rates.push_back(state.rate);
  }
  return rates;
}

Function compile_values(const Segment& segment) {
  std::vector<Expression> outputs = rates_of(segment);
  outputs.push_back(segment.problem.running_cost);
  const std::vector<Expression> sides = sides_of(segment.problem.path);
  outputs.insert(outputs.end(), sides.begin(), sides.end());
  return {point_inputs(segment), outputs};
}

Linearisation linearise(const Segment& segment, const std::vector<int>& columns) {
  std::vector<Expression> rows = rates_of(segment);
  for (const Segment::Algebraic& algebraic : segment.algebraics) {
    const Relation& equation = segment.problem.path[algebraic.equation];
    rows.push_back(equation.left - equation.right);
  }
  const std::vector<Symbol> inputs = point_inputs(segment);
  std::vector<Symbol> variables(columns.size());
  std::ranges::transform(columns, variables.begin(), [&](int column) { return inputs[column]; });
  return {inputs, rows, variables};
}

} // namespace

ImplicitSteps::ImplicitSteps(const Segment& segment)
    : segment_(segment), layout_(segment), unknowns_(unknown_columns(segment)),
      values_(compile_values(segment)), linearisation_(linearise(segment, unknowns_)),
      factor_(static_cast<int>(unknowns_.size())), point_(segment.columns() + 1),
      outputs_(values_.output_count()), known_(layout_.states), start_(layout_.states),
      row_factors_(unknowns_.size()), correction_(unknowns_.size()),
      matrix_(static_cast<int>(unknowns_.size()), static_cast<int>(unknowns_.size())),
      increments_(sdirk::stages, layout_.states) {}

/// Sets the time and the true controls.
void ImplicitSteps::move_to(const double* inputs, double along) {
  for (int i = 0; i < layout_.controls; ++i) {
    if (!segment_.is_algebraic(i)) {
      point_[layout_.states + i] = layout_.control_at(inputs, i, along);
    }
  }
  point_.back() = inputs[layout_.time()] + along * inputs[layout_.length()];
}

// Where a step has crossed a bound at the edge of the model's domain, the model is read on the
// bound.
bool ImplicitSteps::evaluate() {
  values_(point_.data(), outputs_.data());
  if (std::isfinite(max_norm(outputs_))) {
    return true;
  }
  clamped_ = point_;
  for (const int column : unknowns_) {
    const Variable& variable = segment_.variable(column);
    clamped_[column] = std::clamp(point_[column], variable.lower, variable.upper);
  }
  values_(clamped_.data(), outputs_.data());
  return std::isfinite(max_norm(outputs_));
}

double ImplicitSteps::allowed_error(int unknown) const {
  const double size = sizes_[unknown];
  return accuracy_ * std::min(size, std::abs(point_[unknowns_[unknown]]) + least_size_share * size);
}

/// The matrix of a stage in which the rates have this weight, scaled to unknowns and rows near 1.
bool ImplicitSteps::factorise(double weight) {
  linearisation_.evaluate(point_.data());
  const int size = matrix_.rows();
  for (int i = 0; i < size; ++i) {
    for (int j = 0; j < size; ++j) {
      const double found = linearisation_.slopes(i)[j];
      const double slope = std::isfinite(found) ? found : 0;
      const double entry = i < layout_.states ? (i == j ? 1 : 0) - weight * slope : slope;
      matrix_[i][j] = entry * sizes_[j];
    }
    row_factors_[i] = 1 / max_norm(matrix_[i], size);
    for (int j = 0; j < size; ++j) {
      matrix_[i][j] *= row_factors_[i];
    }
  }
  return factor_.factorise(matrix_.data());
}

/// Solves states = known + weight * rates, with the algebraic equations.
bool ImplicitSteps::solve_stage(double weight) {
  const int n = layout_.states;
  double last_error = infinity;
  for (int count = 0; count < most_newton_steps && evaluate(); ++count) {
    for (int i = 0; i < n; ++i) {
      correction_[i] = (known_[i] - point_[i] + weight * outputs_[i]) * row_factors_[i];
    }
    for (int i = 0; i < layout_.algebraics; ++i) {
      const double* sides = &outputs_[n + 1 + 2 * segment_.algebraics[i].equation];
      correction_[n + i] = (sides[1] - sides[0]) * row_factors_[n + i];
    }
    factor_.solve(correction_.data());
    double error = 0;
    for (int i = 0; i < matrix_.rows(); ++i) {
      const double change = correction_[i] * sizes_[i];
      double& value = point_[unknowns_[i]];
      value += change;
      error = std::max(error, std::abs(change) / (newton_share * allowed_error(i) +
                                                  value_rounding * std::abs(value)));
    }
    if (error <= (error < last_error ? 1 : stalled_excess)) {
      return evaluate();
    }
    if (error > slow_contraction * last_error && !factorise(weight)) {
      return false;
    }
    last_error = error;
  }
  return false;
}

double ImplicitSteps::take_step(const double* inputs, int index, double& cost) {
  const int n = layout_.states;
  const double step = inputs[layout_.length()] / PieceLayout::steps;
  const double weight = sdirk::diagonal * step;
  const double* weights = sdirk::matrix[sdirk::stages - 1];
  std::copy_n(point_.begin(), n, start_.begin());
  if (!factorise(weight)) {
    return infinity;
  }
  for (int stage = 0; stage < sdirk::stages; ++stage) {
    known_ = start_;
    for (int earlier = 0; earlier < stage; ++earlier) {
      add_scaled(known_.data(), sdirk::matrix[stage][earlier], increments_[earlier], n);
    }
    for (int i = 0; i < n && stage > 0; ++i) {
      point_[i] = known_[i] + sdirk::diagonal * increments_[stage - 1][i];
    }
    move_to(inputs, (index + sdirk::nodes[stage]) / PieceLayout::steps);
    if (!solve_stage(weight)) {
      return infinity;
    }
    for (int i = 0; i < n; ++i) {
      increments_[stage][i] = (point_[i] - known_[i]) / sdirk::diagonal;
    }
    cost += step * weights[stage] * outputs_[n];
  }
  // Through the stage's matrix, the estimate does not grow with the stiffness.
  std::ranges::fill(correction_, 0.0);
  for (int stage = 0; stage < sdirk::stages; ++stage) {
    add_scaled(correction_.data(), weights[stage] - sdirk::embedded[stage], increments_[stage], n);
  }
  for (int i = 0; i < n; ++i) {
    correction_[i] *= row_factors_[i];
  }
  factor_.solve(correction_.data());
  double error = 0;
  for (int i = 0; i < n; ++i) {
    const double noise = value_rounding / newton_share * std::abs(point_[i]);
    error = std::max(error, std::abs(correction_[i]) * sizes_[i] / (allowed_error(i) + noise));
  }
  return error;
}

void ImplicitSteps::write_sample(double* sample) const {
  for (const int column : unknowns_) {
    *sample++ = point_[column];
  }
  std::copy(outputs_.begin() + layout_.states + 1, outputs_.end(), sample);
}

double ImplicitSteps::cross(const double* inputs, double* outputs,
                            const std::vector<VariableDivisors>& sizes, double accuracy) {
  sizes_.clear();
  for (const int column : unknowns_) {
    sizes_.push_back(sizes[column].motion);
  }
  accuracy_ = accuracy;
  std::copy_n(inputs, segment_.width(), point_.begin());
  std::copy_n(inputs + layout_.first_parameter(), layout_.parameters + 1,
              point_.begin() + segment_.width());
  std::copy_n(inputs, layout_.states, known_.begin());
  if (!(layout_.algebraics > 0 ? factorise(0) && solve_stage(0) : evaluate())) {
    return infinity;
  }
  write_sample(outputs + layout_.sample(0));
  outputs[0] = 0;
  double error = 0;
  for (int index = 0; index < PieceLayout::steps && error < infinity; ++index) {
    error = std::max(error, take_step(inputs, index, outputs[0]));
    write_sample(outputs + layout_.sample(index + 1));
  }
  return error;
}

} // namespace ocbench::transcription
