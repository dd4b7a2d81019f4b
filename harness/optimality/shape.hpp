#pragma once

#include <functional>
#include <vector>

#include <ocbench/problem.hpp>

#include "expression/node.hpp"

namespace ocbench::optimality {

/// What is proved of an expression as a function of the states, controls and parameters, at each
/// time. One that is both convex and concave is affine.
struct Shape {
  bool convex = true;
  bool concave = true;
  bool varies = false; ///< it depends on a variable
  double low = -infinity;
  double high = infinity;
  /// It is a sum of squares of affine or nonnegative convex terms, so that its root is convex.
  bool squares = false;

  bool affine() const { return convex && concave; }
};

/// Applies the rules of composition of disciplined convex programming (Grant, Boyd and Ye), and a
/// test of definiteness to sums of quadratic terms. What they cannot prove is neither convex nor
/// concave.
std::vector<Shape> shapes_of(const std::vector<Expression>& expressions,
                             const std::function<Shape(Symbol)>& shape_of_symbol);

} // namespace ocbench::optimality
