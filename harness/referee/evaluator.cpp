#include "referee/evaluator.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "model/switches.hpp"
#include "referee/schedule.hpp"

namespace ocbench::referee {
namespace {

/// A time inside the interval, at which the switches on time are decided.
constexpr Symbol inside{SymbolKind::auxiliary, 0};

std::vector<Expression> decided(const std::vector<Expression>& expressions,
                                const Vector& parameters) {
  return has_switches(expressions)
             ? decided_at(with_parameters(expressions, parameters), to_expression(inside))
             : expressions;
}

std::vector<Symbol> input_symbols(const Problem& problem, int state_count) {
  std::vector<Symbol> inputs{{SymbolKind::time, 0}};
  for (const auto& group :
       {symbols(SymbolKind::control, problem.control_count()),
        symbols(SymbolKind::parameter, problem.parameter_count()), std::vector{inside},
        inverse_symbols(problem), symbols(SymbolKind::state, state_count)}) {
    inputs.insert(inputs.end(), group.begin(), group.end());
  }
  return inputs;
}

const double* controls_at(const Trajectory& trajectory, int row) {
  return trajectory.controls.empty() ? nullptr : trajectory.controls[row];
}

} // namespace

Interval interval_after(const Trajectory& trajectory, int row) {
  return {trajectory.times[row], trajectory.times[row + 1], controls_at(trajectory, row),
          controls_at(trajectory, row + 1)};
}

Interval interval_at(const Trajectory& trajectory, int row) {
  return {trajectory.times[row], trajectory.times[row], controls_at(trajectory, row),
          controls_at(trajectory, row)};
}

Evaluator::Evaluator(const Problem& problem, const Vector& parameters, int state_count,
                     const std::vector<Expression>& outputs, Backend backend)
    : problem_(problem), state_count_(state_count) {
  const std::vector<Symbol> inputs = input_symbols(problem, state_count);
  function_ = Function(inputs, decided(outputs, parameters), backend);
  inputs_.resize(inputs.size());
  std::copy(parameters.begin(), parameters.end(), inputs_.begin() + 1 + problem.control_count());
  std::vector<Expression> residuals;
  for (const Problem::Algebraic& algebraic : problem.algebraics) {
    residuals.push_back(algebraic.equation.left - algebraic.equation.right);
  }
  if (!residuals.empty()) {
    algebraics_.emplace(problem, parameters, inputs, decided(residuals, parameters));
  }
}

bool Evaluator::operator()(const Interval& interval, double offset, const double* states,
                           double* outputs) {
  inputs_[0] = interval.time(offset);
  for (int i = 0; i < problem_.control_count(); ++i) {
    inputs_[1 + i] = interval.control(i, offset);
  }
  inputs_[1 + problem_.control_count() + problem_.parameter_count()] =
      interval.start + interval.length() / 2;
  std::copy_n(states, state_count_, inputs_.end() - state_count_);
  const bool new_interval = algebraics_ && std::exchange(last_interval_, interval) != interval;
  return evaluate(outputs, new_interval) || (move_inside_bounds() && evaluate(outputs, false));
}

bool Evaluator::evaluate(double* outputs, bool new_interval) {
  if (algebraics_ && !algebraics_->solve(inputs_, new_interval)) {
    std::fill_n(outputs, function_.output_count(), std::nan(""));
    return false;
  }
  function_(inputs_.data(), outputs);
  return std::all_of(outputs, outputs + function_.output_count(),
                     [](double value) { return std::isfinite(value); });
}

Vector evaluate_at(const Problem& problem, const Vector& parameters, const Interval& row,
                   const Vector& states, const std::vector<Expression>& expressions) {
  Vector values(expressions.size());
  if (!values.empty()) {
    Evaluator(problem, parameters, static_cast<int>(states.size()), expressions,
              Backend::interpreter)(row, 0, states.data(), values.data());
  }
  return values;
}

// A bound often guards a domain, as x >= 0 does for sqrt(x). An answer may cross it by less than
// the tolerance and still be feasible, so the replay goes on, and the crossing counts as an error.
bool Evaluator::move_inside_bounds() {
  bool moved = false;
  const auto move = [&moved](double& value, const Variable& variable) {
    if (value < variable.lower || value > variable.upper) {
      value = value < variable.lower ? variable.lower : variable.upper;
      moved = true;
    }
  };
  for (int i = 0; i < problem_.control_count(); ++i) {
    move(inputs_[1 + i], problem_.controls[i]);
  }
  for (int i = 0; i < problem_.state_count(); ++i) {
    move(inputs_[inputs_.size() - state_count_ + i], problem_.states[i]);
  }
  return moved;
}

} // namespace ocbench::referee
