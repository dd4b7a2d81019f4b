#include "expression/interpolant.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include <fmt/format.h>

#include <ocbench/error.hpp>

#include "expression/splines.hpp"

namespace ocbench {
namespace {

bool all_finite(const Vector& numbers) {
  return std::all_of(numbers.begin(), numbers.end(), [](double x) { return std::isfinite(x); });
}

Interpolant::Axis axis_of(Vector knots, Interpolation interpolation, std::string_view label) {
  const bool stepped = interpolation == Interpolation::previous;
  if (knots.size() < (stepped ? 1 : 2)) {
    throw InputError(
        fmt::format("{} needs {} at least", label, stepped ? "one knot" : "two knots"));
  }
  if (!all_finite(knots)) {
    throw InputError(fmt::format("the knots in {} must be finite numbers", label));
  }
  const auto wrong = std::adjacent_find(knots.begin(), knots.end(), std::greater_equal<>());
  if (wrong != knots.end()) {
    throw InputError(
        fmt::format("the knots in {} must increase, but {} follows {}", label, wrong[1], wrong[0]));
  }
  Vector breaks(knots.begin() + 1, knots.end() - (stepped ? 0 : 1));
  const int degree = stepped ? 0 : interpolation == Interpolation::linear ? 1 : 3;
  return {std::move(knots), std::move(breaks), degree};
}

/// Interpolates each row along y, and then each of those coefficients along x.
std::vector<Vector> tensor_coefficients(const Interpolant& table) {
  const auto& [x, y] = table.axes;
  const auto width = static_cast<std::ptrdiff_t>(y.knots.size());
  std::vector<std::vector<Vector>> rows;
  for (auto row = table.values.begin(); row != table.values.end(); row += width) {
    rows.push_back(piece_coefficients(y.knots, Vector(row, row + width), table.interpolation));
  }
  std::vector<Vector> all(static_cast<std::size_t>(x.degree + 1) * (y.degree + 1),
                          Vector(static_cast<std::size_t>(x.pieces()) * y.pieces()));
  Vector column(rows.size());
  for (int q = 0; q <= y.degree; ++q) {
    for (int j = 0; j < y.pieces(); ++j) {
      std::transform(rows.begin(), rows.end(), column.begin(),
                     [&](const std::vector<Vector>& row) { return row[q][j]; });
      const auto along_x = piece_coefficients(x.knots, column, table.interpolation);
      for (int p = 0; p <= x.degree; ++p) {
        for (int i = 0; i < x.pieces(); ++i) {
          all[p * (y.degree + 1) + q][i * y.pieces() + j] = along_x[p][i];
        }
      }
    }
  }
  return all;
}

/// A derivative of a polynomial by Horner's rule, for numbers and for expressions.
template <typename Value, typename Coefficient>
Value horner(int degree, int order, const Value& distance, const Coefficient& coefficient) {
  Value sum = 0;
  for (int power = degree; power >= order; --power) {
    double factor = 1;
    for (int i = 0; i < order; ++i) {
      factor *= power - i;
    }
    const Value term = factor * coefficient(power);
    sum = power == degree ? term : sum * distance + term;
  }
  return sum;
}

template <typename Value, typename Pick>
Value polynomial(const Interpolant& table, std::array<std::uint8_t, 2> orders,
                 const std::array<Value, 2>& arguments, const std::array<Value, 2>& pieces,
                 const Pick& pick) {
  const auto distance = [&](int axis) -> Value {
    const Interpolant::Axis& along = table.axes[axis];
    return along.degree == 0 ? Value(0) : arguments[axis] - pick(along.knots, pieces[axis]);
  };
  const Value dx = distance(0);
  const Value dy = distance(1);
  const Value cell = pieces[0] * table.axes[1].pieces() + pieces[1];
  const int y_degree = table.axes[1].degree;
  return horner(table.axes[0].degree, orders[0], dx, [&](int p) {
    return horner(y_degree, orders[1], dy,
                  [&](int q) { return pick(table.coefficients[p * (y_degree + 1) + q], cell); });
  });
}

/// A `piece` or an `entry` node on numbers that belong to the table of `call`.
Expression on_numbers(Operation operation, const ExpressionNode& call, const Vector& numbers,
                      const Expression& operand) {
  ExpressionNode pattern;
  pattern.operation = operation;
  pattern.orders[0] = static_cast<std::uint8_t>(call.table().jump_order());
  pattern.data = std::shared_ptr<const void>(call.data, &numbers);
  return reapply(pattern, operand, {});
}

} // namespace

Interpolant::Interpolant(std::string table_name, Vector x, Vector y, Vector z, Interpolation kind)
    : name(std::move(table_name)), interpolation(kind), values(std::move(z)) {
  const bool grid = !y.empty();
  if (grid && interpolation == Interpolation::pchip) {
    throw InputError("pchip is for tables of one argument; for a grid choose linear, previous, "
                     "natural or not-a-knot");
  }
  if (const std::size_t wanted = x.size() * (grid ? y.size() : 1); values.size() != wanted) {
    throw InputError(fmt::format("there are {} values for {} knots", values.size(), wanted));
  }
  if (!all_finite(values)) {
    throw InputError("the values must be finite numbers");
  }
  axes[0] = axis_of(std::move(x), interpolation, "x");
  if (grid) {
    axes[1] = axis_of(std::move(y), interpolation, "y");
  }
  coefficients =
      grid ? tensor_coefficients(*this) : piece_coefficients(axes[0].knots, values, interpolation);
  if (!std::all_of(coefficients.begin(), coefficients.end(), all_finite)) {
    throw InputError("the slopes between the knots are beyond the range of double precision");
  }
}

int Interpolant::jump_order() const {
  return interpolation == Interpolation::pchip ? 2 : axes[0].degree;
}

double Interpolant::at(double x, double y, std::array<std::uint8_t, 2> orders) const {
  return polynomial<double>(*this, orders, {x, y},
                            {piece_among(axes[0].breaks, x), piece_among(axes[1].breaks, y)},
                            entry_of);
}

Expression call_table(std::shared_ptr<const Interpolant> table, const Expression& x,
                      const Expression& y) {
  ExpressionNode pattern;
  pattern.operation = Operation::table;
  pattern.data = std::move(table);
  return reapply(pattern, x, y);
}

Expression table_slope(const ExpressionNode& call, int axis) {
  if (call.orders[axis] >= call.table().axes[axis].degree) {
    return 0;
  }
  ExpressionNode pattern;
  pattern.operation = Operation::table;
  pattern.data = call.data;
  pattern.orders = call.orders;
  ++pattern.orders[axis];
  return reapply(pattern, call.first, call.second);
}

Expression piece_of(const ExpressionNode& call, int axis, const Expression& argument) {
  const Vector& breaks = call.table().axes[axis].breaks;
  return breaks.empty() ? Expression() : on_numbers(Operation::piece, call, breaks, argument);
}

Expression table_polynomial(const ExpressionNode& call, const std::array<Expression, 2>& arguments,
                            const std::array<Expression, 2>& pieces) {
  return polynomial(call.table(), call.orders, arguments, pieces,
                    [&](const Vector& numbers, const Expression& position) {
                      return on_numbers(Operation::entry, call, numbers, position);
                    });
}

double piece_among(const Vector& breaks, double argument) {
  if (std::isnan(argument)) {
    return argument;
  }
  if (breaks.empty() || argument < breaks.front()) {
    return 0;
  }
  if (argument >= breaks.back()) {
    return static_cast<double>(breaks.size());
  }
  // Long tables are mostly even, so the proportional position is tried before a search.
  const double share = (argument - breaks.front()) / (breaks.back() - breaks.front());
  const auto last = static_cast<double>(breaks.size() - 1);
  const auto tried = static_cast<std::size_t>(std::min(last - 1, share * last));
  if (breaks[tried] <= argument && argument < breaks[tried + 1]) {
    return static_cast<double>(tried + 1);
  }
  return static_cast<double>(std::upper_bound(breaks.begin(), breaks.end(), argument) -
                             breaks.begin());
}

double entry_of(const Vector& numbers, double position) {
  return position > -1 && position < static_cast<double>(numbers.size())
             ? numbers[static_cast<std::size_t>(position)]
             : std::numeric_limits<double>::quiet_NaN();
}

} // namespace ocbench
