#include "referee/evaluator.hpp"

#include <algorithm>
#include <cmath>

namespace ocbench::referee {
namespace {

std::vector<Symbol> input_symbols(const Problem& problem, int state_count) {
  std::vector<Symbol> inputs{{SymbolKind::time, 0}};
  for (const auto& group : {symbols(SymbolKind::control, problem.control_count()),
                            symbols(SymbolKind::parameter, problem.parameter_count()),
                            symbols(SymbolKind::state, state_count)}) {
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
                     const std::vector<Expression>& outputs)
    : problem_(problem), state_count_(state_count),
      inputs_(1 + problem.control_count() + problem.parameter_count() + state_count),
      function_(input_symbols(problem, state_count), outputs) {
  for (int i = 0; i < problem.parameter_count(); ++i) {
    inputs_[1 + problem.control_count() + i] = parameters[i];
  }
}

bool Evaluator::operator()(const Interval& interval, double offset, const double* states,
                           double* outputs) {
  inputs_[0] = interval.time(offset);
  for (int i = 0; i < problem_.control_count(); ++i) {
    inputs_[1 + i] = interval.control(i, offset);
  }
  std::copy_n(states, state_count_, inputs_.end() - state_count_);
  return evaluate(outputs) || (move_inside_bounds() && evaluate(outputs));
}

bool Evaluator::evaluate(double* outputs) {
  function_(inputs_.data(), outputs);
  return std::all_of(outputs, outputs + function_.output_count(),
                     [](double value) { return std::isfinite(value); });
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
