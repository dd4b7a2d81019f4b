#pragma once

#include "papers/burachik/published/linear_quadratic.hpp"

namespace ocbench::burachik {

/// Every variable at every node: a row for each variable, so that work on one runs along memory.
using Path = Matrix;

/// A problem's cost on equal intervals, by the trapezoidal rule.
class DiscreteProblem {
public:
  DiscreteProblem(const LinearQuadratic& problem, int intervals);

  Path make_path() const { return {model.variables(), nodes}; }

  /// The rule's weight at a node.
  double span(int node) const { return node == 0 || node == steps ? step / 2 : step; }
  double curvature(int variable, int node) const { return coefficient(variable, node); } ///< q
  double slope(int variable, int node) const {                                           ///< l
    return coefficient(model.variables() + variable, node);
  }
  double least_curvature(int variable) const;
  bool cost_is_finite() const;

  double cost(const Path& path) const;
  /// The cost of the path's linear controls and smooth states, by Simpson's rule.
  double accurate_cost(const Path& path) const;
  /// A guess at how much the cost changes when the variables change by their typical sizes.
  double typical_cost() const;

  /// The referee's divisor for a variable's errors.
  double size_of(const Path& path, int variable) const;
  /// The largest distance from the bounds, in the referee's measure.
  double bound_violation(const Path& path) const;
  /// How far a path is from the terminal constraints, relative to the size of their terms.
  double terminal_miss(const Path& path) const;
  /// The last node's states. They are overwritten by the next call.
  const double* final_states(const Path& path) const;

  const LinearQuadratic& model;
  const int steps;
  const int nodes;
  const double step;
  const Vector times;

private:
  double coefficient(int row, int node) const {
    return coefficients_[row][model.cost_varies ? node : 0];
  }
  double running_cost(const Path& path, const Matrix& coefficients, bool halve_ends) const;

  Matrix coefficients_; ///< q, l and l_0 as rows; one column if they are constant
  mutable Vector final_states_;
};

} // namespace ocbench::burachik
