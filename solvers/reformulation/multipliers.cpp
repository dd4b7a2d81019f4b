#include "reformulation/multipliers.hpp"

#include <algorithm>
#include <cmath>

#include "numerics/mesh.hpp"

namespace ocbench {
namespace {

/// Weights are in units of the cost's size. They start low and grow slowly, since the gradient
/// methods inside slow down in proportion to them.
constexpr double first_terminal_weight = 10;
constexpr double first_path_weight = 100;
constexpr double weight_growth = 3;
constexpr double enough_fall = 0.5;
constexpr double hopeless_weight = 1e10;
/// Along the path the violation is a peak, which holds about this part of the integral.
constexpr double peak_share = 0.03;

double size_of(const Relation& relation) {
  return std::max({1.0, std::abs(relation.left.constant().value_or(0)),
                   std::abs(relation.right.constant().value_or(0))});
}

bool is_kept(const Relation& relation, bool equalities, bool inequalities) {
  return relation.comparison == Comparison::equal ? equalities : inequalities;
}

} // namespace

void Multipliers::Group::add(const Constraint& constraint, double size) {
  constraints.push_back({constraint.residual / size, constraint.equality});
  sizes.push_back(size);
}

void Multipliers::Group::add_bounds(const Variable& variable, const Expression& value) {
  if (variable.lower > -infinity) {
    add({variable.lower - value, false}, std::max(variable.scale, std::abs(variable.lower)));
  }
  if (variable.upper < infinity) {
    add({value - variable.upper, false}, std::max(variable.scale, std::abs(variable.upper)));
  }
}

/// Up to a constant, m g + w g^2 / 2 for an equality, and the same where m + w g > 0 for an
/// inequality. The constant keeps the terms near zero at a solution.
Expression Multipliers::Group::terms() const {
  Expression sum;
  for (int i = 0; i < multipliers.columns(); ++i) {
    Signal signal{times, Vector(times.size())};
    for (int row = 0; row < multipliers.rows(); ++row) {
      signal.values[row] = multipliers[row][i];
    }
    const bool constant = std::all_of(signal.values.begin(), signal.values.end(),
                                      [&](double value) { return value == signal.values[0]; });
    const Expression multiplier =
        constant ? signal.values[0]
                 : lookup(std::make_shared<Signal>(std::move(signal)), Expression::time());
    const Expression& residual = constraints[i].residual;
    const Expression shifted =
        constraints[i].equality ? residual : max(residual, multiplier / -weight);
    sum = sum + shifted * (multiplier + weight / 2 * shifted);
  }
  return sum;
}

Multipliers::Miss Multipliers::Group::update(const Trajectory& answer, int first_row) {
  Vector new_times(answer.times.begin() + first_row, answer.times.end());
  multipliers = interpolate(times, multipliers, new_times);
  times = std::move(new_times);

  Miss miss;
  Vector inputs(residuals.input_count());
  Vector values(constraints.size());
  for (int row = first_row; row < answer.rows(); ++row) {
    auto next = std::copy_n(answer.states[row], answer.states.columns(), inputs.begin());
    next = std::copy_n(answer.controls[row], answer.controls.columns(), next);
    *std::copy(answer.parameters.begin(), answer.parameters.end(), next) = answer.times[row];
    residuals(inputs.data(), values.data());
    for (std::size_t i = 0; i < values.size(); ++i) {
      double& multiplier = multipliers[row - first_row][i];
      const bool equality = constraints[i].equality;
      multiplier += weight * values[i];
      multiplier = equality ? multiplier : std::max(multiplier, 0.0);
      const double violation = equality ? std::abs(values[i]) : values[i];
      miss.violation = std::isnan(violation) ? infinity : std::max(miss.violation, violation);
      miss.cost += std::abs(multiplier * values[i]) / static_cast<double>(times.size());
    }
  }
  return miss;
}

Multipliers::Multipliers(const Problem& problem, const Features& kept, double weight_factor)
    : duration_(final_time_at(problem, {}) - problem.initial_time), cost_size_(problem.cost_scale) {
  for (int i = 0; i < problem.state_count(); ++i) {
    const State& state = problem.states[i];
    if (state.final && !kept.terminal_equalities) {
      terminal_.add(
          {Expression::state(i) - *state.final, true},
          std::max({state.scale, std::abs(*state.final), std::abs(state.initial.value_or(0))}));
    }
    if (!kept.state_bounds) {
      path_.add_bounds(state, Expression::state(i));
    }
  }
  for (const Relation& relation : problem.terminal) {
    if (!is_kept(relation, kept.terminal_equalities, kept.terminal_inequalities)) {
      terminal_.add(to_constraint(relation), size_of(relation));
    }
  }
  for (const Relation& relation : problem.path) {
    if (!is_kept(relation, kept.path_equalities, kept.path_inequalities)) {
      path_.add(to_constraint(relation), size_of(relation));
    }
  }
  for (int i = 0; i < problem.control_count() && !kept.control_bounds; ++i) {
    path_.add_bounds(problem.controls[i], Expression::control(i));
  }
  for (int i = 0; i < problem.parameter_count() && !kept.parameter_bounds; ++i) {
    terminal_.add_bounds(problem.parameters[i], Expression::parameter(i));
  }

  auto inputs = stage_variables(problem);
  inputs.push_back({SymbolKind::time, 0});
  for (Group* group : {&terminal_, &path_}) {
    std::vector<Expression> residuals;
    for (const Constraint& constraint : group->constraints) {
      residuals.push_back(constraint.residual);
    }
    group->residuals = Function(inputs, residuals, Backend::interpreter);
    group->multipliers = Matrix(1, static_cast<int>(residuals.size()));
  }
  terminal_.weight = first_terminal_weight * weight_factor * cost_size_;
  path_.weight = first_path_weight * weight_factor * cost_size_;
}

void Multipliers::add_to(Problem& subproblem) const {
  subproblem.terminal_cost = subproblem.terminal_cost + terminal_.terms();
  subproblem.running_cost = subproblem.running_cost + path_.terms() / duration_;
}

Multipliers::Miss Multipliers::update(const Trajectory& answer, bool solved, double tolerance) {
  Miss all;
  for (Group* group : {&terminal_, &path_}) {
    if (group->constraints.empty()) {
      continue;
    }
    const Miss miss = group->update(answer, group == &terminal_ ? answer.rows() - 1 : 0);
    const double violation = std::max(miss.violation, miss.cost / cost_size_);
    if (solved && miss.violation > 0.1 * tolerance && violation > tolerance &&
        violation > enough_fall * group->last_violation) {
      group->weight *= weight_growth;
    }
    group->last_violation = violation > tolerance ? violation : infinity;
    all.violation = std::max(all.violation, miss.violation);
    all.cost += miss.cost;

    const double share = group == &terminal_ ? 1 : peak_share;
    all.cost_resolution =
        std::min(all.cost_resolution,
                 share * group->weight * std::pow(std::max(violation, tolerance), 2) / 2);
  }
  return all;
}

bool Multipliers::hopeless() const {
  return std::max(terminal_.weight, path_.weight) > hopeless_weight * cost_size_;
}

Vector Multipliers::terminal_multipliers() const {
  Vector values = terminal_.sizes;
  for (std::size_t i = 0; i < values.size(); ++i) {
    values[i] = terminal_.multipliers[0][i] / values[i];
  }
  return values;
}

} // namespace ocbench
