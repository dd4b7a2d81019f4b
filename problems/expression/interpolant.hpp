#pragma once

#include <array>
#include <string>
#include <string_view>
#include <vector>

#include <ocbench/functions.hpp>

#include "expression/node.hpp"

namespace ocbench {

/// The names of the interpolations in files, in the order of the enumeration.
inline constexpr std::string_view interpolation_names[] = {"linear", "previous", "natural",
                                                           "not-a-knot", "pchip"};

/// A table as a piecewise polynomial. A table of one argument has one piece of degree 0 along its
/// second axis.
struct Interpolant {
  struct Axis {
    Vector knots;
    /// The knots at which a new piece starts. The first and the last piece go on without end.
    Vector breaks;
    int degree = 0;

    int pieces() const { return static_cast<int>(breaks.size()) + 1; }
  };

  /// `y` is empty for a table of one argument. `z` has a row for each `x`. Throws InputError.
  Interpolant(std::string table_name, Vector x, Vector y, Vector z, Interpolation kind);

  int arguments() const { return axes[1].knots.empty() ? 1 : 2; }
  /// The lowest derivative that may jump at a knot.
  int jump_order() const;
  double at(double x, double y, std::array<std::uint8_t, 2> orders) const;

  std::string name;
  Interpolation interpolation;
  std::array<Axis, 2> axes;
  Vector values;
  /// The factors of dx^p dy^q are list p * (axes[1].degree + 1) + q, which has an entry for each
  /// pair of pieces. Distances count from the piece's first knot.
  std::vector<Vector> coefficients;
};

/// A `table` node.
Expression call_table(std::shared_ptr<const Interpolant> table, const Expression& x,
                      const Expression& y);
/// The derivative of a `table` node by one argument.
Expression table_slope(const ExpressionNode& call, int axis);
/// The search for the piece in which an argument of a `table` node lies.
Expression piece_of(const ExpressionNode& call, int axis, const Expression& argument);
/// A `table` node as the polynomial of the given pieces.
Expression table_polynomial(const ExpressionNode& call, const std::array<Expression, 2>& arguments,
                            const std::array<Expression, 2>& pieces);

/// The values of `piece` and `entry` nodes. NaN gives NaN, as does a position outside the numbers.
double piece_among(const Vector& breaks, double argument);
double entry_of(const Vector& numbers, double position);

} // namespace ocbench
