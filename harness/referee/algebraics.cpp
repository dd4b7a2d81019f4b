#include "referee/algebraics.hpp"

#include <algorithm>
#include <cmath>

#include "expression/calculus.hpp"
#include "model/standard_form.hpp"
#include "referee/linear_solve.hpp"

namespace ocbench::referee {
namespace {

constexpr int most_newton_steps = 60;
constexpr int most_halvings = 30;
constexpr int fallback_starts = 12;
/// Relative lengths of a step: one that leaves only round-off, and one that may be round-off
/// itself.
constexpr double converged_step = 1e-13;
constexpr double noisy_step = 1e-9;
/// A root this part of its scale beyond a bound still counts as within it when roots are compared.
constexpr double bound_slack = 1e-3;

int position_of(const std::vector<Symbol>& inputs, Symbol symbol) {
  return static_cast<int>(std::find(inputs.begin(), inputs.end(), symbol) - inputs.begin());
}

} // namespace

std::vector<Symbol> inverse_symbols(const Problem& problem) {
  const auto count = static_cast<int>(problem.algebraics.size());
  return symbols(SymbolKind::auxiliary, count * count, 1);
}

std::vector<Expression> through_algebraics(const Problem& problem,
                                           const std::vector<Expression>& expressions) {
  if (problem.algebraics.empty()) {
    return expressions;
  }
  std::vector<std::optional<Expression>> stepped(problem.controls.size());
  const std::vector<Symbol> inverse = inverse_symbols(problem);
  auto entry = inverse.begin();
  for (const Problem::Algebraic& variable : problem.algebraics) {
    Expression value = Expression::control(variable.control);
    for (const Problem::Algebraic& row : problem.algebraics) {
      value = value - to_expression(*entry++) * (row.equation.left - row.equation.right);
    }
    stepped[variable.control] = value;
  }
  return substitute(expressions, [&](Symbol symbol) {
    return symbol.kind == SymbolKind::control ? stepped[symbol.index] : std::nullopt;
  });
}

AlgebraicSolver::AlgebraicSolver(const Problem& problem, const Vector& parameters,
                                 const std::vector<Symbol>& inputs,
                                 const std::vector<Expression>& residuals)
    : size_(static_cast<int>(residuals.size())),
      inverse_position_(position_of(inputs, inverse_symbols(problem).front())),
      values_(size_ * (size_ + 1)), jacobian_(size_, size_), pivots_(size_), from_(size_),
      step_(size_), next_step_(size_) {
  std::vector<Symbol> unknowns;
  std::vector<Expression> guesses;
  for (const Problem::Algebraic& algebraic : problem.algebraics) {
    unknowns.push_back({SymbolKind::control, algebraic.control});
    positions_.push_back(position_of(inputs, unknowns.back()));
    const Variable& variable = *variables_.emplace_back(&problem.controls[algebraic.control]);
    guesses.push_back(min(max(variable.guess.value_or(0), variable.lower), variable.upper));
  }
  root_ = guess_ = evaluate(guesses, [&](Symbol symbol) {
    return symbol.kind == SymbolKind::parameter ? parameters[symbol.index]
                                                : initial_time_at(problem, parameters);
  });
  std::vector<Expression> outputs = residuals;
  outputs.resize(values_.size());
  for (const SparseEntry& entry : jacobian(residuals, unknowns)) {
    outputs[size_ * (1 + entry.row) + entry.column] = entry.value;
  }
  function_ = Function(inputs, outputs);
}

bool AlgebraicSolver::solve(Vector& inputs, bool choose) {
  Vector start = root_;
  for (int i = 0; choose && i < size_; ++i) {
    start[i] = std::isfinite(inputs[positions_[i]]) ? inputs[positions_[i]] : start[i];
  }
  std::optional<Vector> outside;
  for (int attempt = 0; attempt <= fallback_starts; ++attempt) {
    if (newton(inputs, start)) {
      if (!choose || within_bounds(inputs)) {
        accept(inputs);
        return true;
      }
      outside = outside.value_or(start);
    }
    start = fallback(attempt);
  }
  if (!outside || !newton(inputs, *outside)) {
    return false;
  }
  accept(inputs);
  return true;
}

/// The last root, the guess, and then points ever farther to either side of it.
Vector AlgebraicSolver::fallback(int attempt) const {
  Vector start = attempt == 0 ? root_ : guess_;
  for (int i = 0; attempt > 1 && i < size_; ++i) {
    const Variable& variable = *variables_[i];
    const int decade = attempt / 2 - 2;
    const double reach = std::pow(10, decade) * std::max(variable.scale, std::abs(start[i]));
    start[i] = std::clamp(start[i] + (attempt % 2 == 0 ? reach : -reach) * (1 + 0.1 * i),
                          variable.lower, variable.upper);
  }
  return start;
}

bool AlgebraicSolver::newton(Vector& inputs, const Vector& start) {
  const auto move = [&](double part) {
    for (int i = 0; i < size_; ++i) {
      inputs[positions_[i]] = from_[i] - (part > 0 ? part * step_[i] : 0);
    }
  };
  from_ = start;
  move(0);
  for (int round = 0; round < most_newton_steps; ++round) {
    const double length = step_from(inputs, true, step_);
    if (!(length > converged_step)) {
      move(1);
      return length <= converged_step;
    }
    // Deuflhard's test: the next step, by the same Jacobian, must be shorter. It needs no scales
    // for the equations.
    int halvings = 0;
    for (move(1); !(step_from(inputs, false, next_step_) < length);) {
      if (length < noisy_step || ++halvings > most_halvings) {
        return length < noisy_step;
      }
      move(std::ldexp(1, -halvings));
    }
    for (int i = 0; i < size_; ++i) {
      from_[i] = inputs[positions_[i]];
    }
  }
  return false;
}

/// Returns the step's relative length, or NaN.
double AlgebraicSolver::step_from(const Vector& inputs, bool renew_jacobian, Vector& step) {
  function_(inputs.data(), values_.data());
  if (renew_jacobian) {
    std::copy(values_.begin() + size_, values_.end(), jacobian_.begin());
    factorise(jacobian_, pivots_);
  }
  std::copy_n(values_.begin(), size_, step.begin());
  if (std::any_of(step.begin(), step.end(), [](double value) { return value != 0; })) {
    solve_factorised(jacobian_, pivots_, step.data());
  }
  double length = 0;
  for (int i = 0; i < size_; ++i) {
    if (!std::isfinite(step[i])) {
      return std::nan("");
    }
    const double size = std::max(std::abs(from_[i]), 1e-4 * variables_[i]->scale);
    length = std::max(length, std::abs(step[i]) / size);
  }
  return length;
}

bool AlgebraicSolver::within_bounds(const Vector& inputs) const {
  for (int i = 0; i < size_; ++i) {
    const double value = inputs[positions_[i]];
    const double slack = bound_slack * std::max(variables_[i]->scale, std::abs(value));
    if (value < variables_[i]->lower - slack || value > variables_[i]->upper + slack) {
      return false;
    }
  }
  return true;
}

void AlgebraicSolver::accept(Vector& inputs) {
  for (int j = 0; j < size_; ++j) {
    root_[j] = inputs[positions_[j]];
    std::fill(step_.begin(), step_.end(), 0);
    step_[j] = 1;
    solve_factorised(jacobian_, pivots_, step_.data());
    for (int i = 0; i < size_; ++i) {
      inputs[inverse_position_ + i * size_ + j] = std::isfinite(step_[i]) ? step_[i] : 0;
    }
  }
}

} // namespace ocbench::referee
