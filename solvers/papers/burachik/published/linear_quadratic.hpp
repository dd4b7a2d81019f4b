#pragma once

#include <vector>

#include <ocbench/problem.hpp>

#include "expression/function.hpp"

namespace ocbench::burachik {

/// Problem (P) of the paper, widened, as coefficients read from a problem's expressions:
///
///     minimise    integral of sum_i (q_i y_i^2 / 2 + l_i y_i) + l_0, plus a terminal quadratic
///     subject to  x' = A x + B u + c,  E x(end) = e,  lower <= y <= upper
///
/// The variables y are the states and then the controls. A, B, c, q and l may vary in time.
struct LinearQuadratic {
  /// The problem must be of this class, as `why_not_linear_quadratic` tells.
  explicit LinearQuadratic(const Problem& problem);

  int variables() const { return states + controls; }
  /// The length of a row of [A B c].
  int dynamics_columns() const { return variables() + 1; }
  double duration() const { return final_time - initial_time; }
  double terminal_cost(const double* final_states) const;

  int states;
  int controls;
  double initial_time;
  double final_time;
  double cost_scale;
  std::vector<Variable> box; ///< each variable's name, bounds and scale
  std::vector<std::optional<double>> initial;
  /// A guess at each variable's size, from its bounds, its end values and its scale.
  Vector typical_sizes;

  /// From a time to [A B c], row by row. Evaluating changes only a function's scratch space.
  mutable Function dynamics;
  /// From a time to every q_i, every l_i, and l_0.
  mutable Function running_cost;
  bool dynamics_vary = false;
  bool cost_varies = false;

  Matrix terminal_curvature;
  Vector terminal_slope;
  double terminal_constant = 0;
  Matrix end_rows;   ///< E
  Vector end_values; ///< e
};

/// The expressions with every state and control at zero.
Function function_of_time(const std::vector<Expression>& expressions);

} // namespace ocbench::burachik
