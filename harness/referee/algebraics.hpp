#pragma once

#include <vector>

#include <ocbench/problem.hpp>

#include "expression/function.hpp"

namespace ocbench::referee {

/// The expressions with each algebraic variable replaced by one Newton step on the equations, whose
/// inverse Jacobian an Evaluator supplies. Their values stay the same, and their first derivatives
/// then include the response of the algebraic variables.
std::vector<Expression> through_algebraics(const Problem& problem,
                                           const std::vector<Expression>& expressions);

/// The auxiliary symbols of that inverse, row by row.
std::vector<Symbol> inverse_symbols(const Problem& problem);

/// Solves a problem's algebraic equations by Newton's method, in place in a function's inputs.
class AlgebraicSolver {
public:
  /// `residuals` are those of the equations, in `inputs`.
  AlgebraicSolver(const Problem& problem, const Vector& parameters,
                  const std::vector<Symbol>& inputs, const std::vector<Expression>& residuals);

  /// Follows the root that it found last. With `choose`, it starts instead from the values in
  /// `inputs` where they are finite, and prefers a root within the bounds. False if it finds none.
  bool solve(Vector& inputs, bool choose);

private:
  bool newton(Vector& inputs, const Vector& start);
  double step_from(const Vector& inputs, bool renew_jacobian, Vector& step);
  bool within_bounds(const Vector& inputs) const;
  Vector fallback(int attempt) const;
  void accept(Vector& inputs);

  int size_;
  std::vector<const Variable*> variables_;
  std::vector<int> positions_; ///< of the variables among the inputs
  int inverse_position_;
  Function function_; ///< the residuals, then their Jacobian
  Vector values_;
  Matrix jacobian_;
  std::vector<int> pivots_;
  Vector guess_;
  Vector root_;
  Vector from_;
  Vector step_;
  Vector next_step_;
};

} // namespace ocbench::referee
