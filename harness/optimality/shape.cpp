#include "optimality/shape.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "expression/calculus.hpp"
#include "expression/graph.hpp"
#include "referee/linear_solve.hpp"

namespace ocbench::optimality {
namespace {

/// A function of one argument, on that argument's range.
struct Outer {
  bool convex = false;
  bool concave = false;
  bool rising = false;
  bool falling = false;
  double low = -infinity;
  double high = infinity;
};

Shape composed(const Outer& f, const Shape& a) {
  return {!a.varies ||
              (f.convex && (a.affine() || (f.rising && a.convex) || (f.falling && a.concave))),
          !a.varies ||
              (f.concave && (a.affine() || (f.rising && a.concave) || (f.falling && a.convex))),
          a.varies, f.low, f.high};
}

/// An even convex function, such as `abs`.
Shape bowl(const Shape& a, double least = 0) {
  return composed({true, false, a.low >= 0, a.high <= 0, least}, a);
}

Shape negated(const Shape& a) { return {a.concave, a.convex, a.varies, -a.high, -a.low}; }

Shape sum(const Shape& a, const Shape& b) {
  return {a.convex && b.convex, a.concave && b.concave, a.varies || b.varies,
          a.low + b.low,        a.high + b.high,        a.squares && b.squares};
}

Shape product(const Shape& a, const Shape& b) {
  Shape result{false, false, a.varies || b.varies, infinity, -infinity};
  for (const double x : {a.low, a.high}) {
    for (const double y : {b.low, b.high}) {
      const double corner = x == 0 || y == 0 ? 0 : x * y;
      result.low = std::min(result.low, corner);
      result.high = std::max(result.high, corner);
    }
  }
  if (!a.varies || !b.varies) {
    const Shape& factor = a.varies ? b : a;
    const Shape& other = a.varies ? a : b;
    result =
        composed({true, true, factor.low >= 0, factor.high <= 0, result.low, result.high}, other);
    result.squares = other.squares && factor.low >= 0;
  }
  return result;
}

Shape power(const Shape& a, double exponent) {
  const bool whole = exponent == std::round(exponent);
  const bool even = std::fmod(exponent, 2) == 0;
  if (exponent == 1) {
    return a;
  }
  if (even && exponent > 0) {
    Shape result = bowl(a);
    result.squares = result.convex;
    return result;
  }
  if (exponent >= 0.5 && a.squares) {
    return {true, !a.varies, a.varies, 0};
  }
  if (whole && a.high <= 0) {
    return composed({even, !even, even || exponent > 0, !even && exponent < 0, even ? 0 : -infinity,
                     even ? infinity : 0},
                    a);
  }
  if (whole && a.low < 0) {
    return composed({.low = even ? 0 : -infinity}, a);
  }
  // The domain ends at zero, and only a concave argument keeps that a convex set.
  const bool rising = exponent > 0 && (exponent < 1 || a.low >= 0);
  return composed(
      {exponent < 0 || exponent > 1, exponent > 0 && exponent < 1, rising, exponent < 0, 0}, a);
}

Shape larger(const Shape& a, const Shape& b) {
  const bool varies = a.varies || b.varies;
  return {a.convex && b.convex, !varies, varies, std::max(a.low, b.low), std::max(a.high, b.high)};
}

Shape by_rule(const Graph::Vertex& vertex, const Shape& a, const Shape& b) {
  const ExpressionNode& node = vertex.expression.node();
  const bool varies = a.varies || b.varies;
  switch (vertex.operation) {
  case Operation::negate:
    return negated(a);
  case Operation::add:
    return sum(a, b);
  case Operation::subtract:
    return sum(a, negated(b));
  case Operation::multiply:
    return vertex.first == vertex.second ? power(a, 2) : product(a, b);
  case Operation::divide:
    return product(a, power(b, -1));
  case Operation::power:
    if (const auto exponent = node.second.constant()) {
      return power(a, *exponent);
    }
    return !a.varies && a.low > 0 ? composed({true, false, a.low >= 1, a.high <= 1, 0}, b)
                                  : Shape{!varies, !varies, varies};
  case Operation::sqrt:
    return power(a, 0.5);
  case Operation::abs:
    return bowl(a);
  case Operation::cosh:
    return bowl(a, 1);
  case Operation::exp:
    return composed({true, false, true, false, std::exp(a.low), std::exp(a.high)}, a);
  case Operation::log:
  case Operation::log10:
    return composed({false, true, true, false, a.low >= 1 ? 0 : -infinity}, a);
  case Operation::sin:
  case Operation::cos:
  case Operation::tanh:
    return composed({.low = -1, .high = 1}, a);
  case Operation::max:
    return larger(a, b);
  case Operation::min:
    return negated(larger(negated(a), negated(b)));
  case Operation::when_true:
  case Operation::when_false:
    return a.varies ? Shape{false, false, true} : product({.low = 0, .high = 1}, b);
  default:
    return {!varies, !varies, varies};
  }
}

using Quadratic = std::map<std::pair<int, int>, double>; ///< the lower triangle of a Hessian

bool is_semidefinite(const Quadratic& entries, double sign) {
  // Scaled to a unit diagonal, this allows for the round-off in the coefficients and no more.
  constexpr double round_off = 1e-13;
  std::map<int, std::pair<int, double>> diagonal; // each variable's position, and its entry
  for (const auto& [place, value] : entries) {
    if (place.first == place.second && sign * value > 0) {
      diagonal.emplace(place.first, std::pair{static_cast<int>(diagonal.size()), sign * value});
    }
  }
  Matrix matrix(static_cast<int>(diagonal.size()), static_cast<int>(diagonal.size()));
  for (const auto& [place, value] : entries) {
    const auto row = diagonal.find(place.first);
    const auto column = diagonal.find(place.second);
    if (row != diagonal.end() && column != diagonal.end()) {
      matrix[row->second.first][column->second.first] =
          sign * value / std::sqrt(row->second.second * column->second.second) +
          (row == column ? round_off : 0);
    } else if (value != 0) {
      return false;
    }
  }
  return referee::factorise_definite(matrix);
}

class Prover {
public:
  Prover(const std::vector<Expression>& expressions, const std::function<Shape(Symbol)>& of_symbol)
      : graph_(expressions), of_symbol_(of_symbol), settled_(graph_.vertices.size()) {
    for (const Symbol symbol : symbols_in(expressions)) {
      if (of_symbol(symbol).varies) {
        variables_.push_back(symbol);
      }
    }
    for (const Graph::Vertex& vertex : graph_.vertices) {
      Shape shape = shape_of(vertex);
      shape.low = std::isnan(shape.low) ? -infinity : shape.low;
      shape.high = std::isnan(shape.high) ? infinity : shape.high;
      shape.squares = shape.squares || (!shape.varies && shape.low >= 0);
      shapes_.push_back(shape);
    }
  }

  std::vector<Shape> roots() {
    std::vector<Shape> shapes;
    shapes.reserve(graph_.roots.size());
    for (const int root : graph_.roots) {
      shapes.push_back(settled(root));
    }
    return shapes;
  }

private:
  Shape shape_of(const Graph::Vertex& vertex) {
    const ExpressionNode& node = vertex.expression.node();
    if (vertex.operation == Operation::constant) {
      return {.low = node.value, .high = node.value};
    }
    if (vertex.operation == Operation::symbol) {
      return of_symbol_(node.symbol);
    }
    // The terms of a sum are tested together, once something uses the whole of it.
    const bool is_sum = !summands(vertex).empty();
    const auto operand = [&](int index) {
      return index < 0 ? Shape() : is_sum ? shapes_[index] : settled(index);
    };
    return by_rule(vertex, operand(vertex.first), operand(vertex.second));
  }

  /// The operands with their factors, if the vertex is a linear combination of them.
  static std::vector<std::pair<int, double>> summands(const Graph::Vertex& vertex) {
    const ExpressionNode& node = vertex.expression.node();
    switch (vertex.operation) {
    case Operation::negate:
      return {{vertex.first, -1}};
    case Operation::add:
    case Operation::subtract:
      return {{vertex.first, 1}, {vertex.second, vertex.operation == Operation::add ? 1 : -1}};
    case Operation::multiply:
      if (const auto factor = node.first.constant()) {
        return {{vertex.second, *factor}};
      }
      [[fallthrough]];
    case Operation::divide:
      if (const auto factor = node.second.constant()) {
        return {{vertex.first, vertex.operation == Operation::divide ? 1 / *factor : *factor}};
      }
      [[fallthrough]];
    default:
      return {};
    }
  }

  /// Adds a term's Hessian, if it is a quadratic with constant coefficients in affine symbols.
  bool add_quadratic(const Expression& term, double factor, Quadratic& sum) const {
    const auto used = symbols_in({term});
    if (degrees({term}, {SymbolKind::state, SymbolKind::control, SymbolKind::parameter})[0] != 2 ||
        !std::all_of(used.begin(), used.end(),
                     [&](Symbol each) { return of_symbol_(each).affine(); })) {
      return false;
    }
    const auto entries = hessian(term, variables_);
    if (!std::all_of(entries.begin(), entries.end(),
                     [](const SparseEntry& entry) { return entry.value.constant().has_value(); })) {
      return false;
    }
    for (const SparseEntry& entry : entries) {
      sum[{entry.row, entry.column}] += factor * entry.value.node().value;
    }
    return true;
  }

  const Shape& settled(int index) {
    Shape& shape = shapes_[index];
    if (shape.convex || shape.concave || settled_[index]) {
      return shape;
    }
    settled_[index] = true;
    Quadratic quadratic;
    Shape others;
    for (std::map<int, double> factors{{index, 1}}; !factors.empty();) {
      const auto [term, factor] = *factors.rbegin();
      factors.erase(term);
      const auto parts = summands(graph_.vertices[term]);
      for (const auto& [part, own] : parts) {
        factors[part] += factor * own;
      }
      if (parts.empty() && !shapes_[term].affine() &&
          !add_quadratic(graph_.vertices[term].expression, factor, quadratic)) {
        others = sum(others, factor > 0 ? shapes_[term] : negated(shapes_[term]));
      }
    }
    shape.convex = others.convex && is_semidefinite(quadratic, 1);
    shape.concave = others.concave && is_semidefinite(quadratic, -1);
    return shape;
  }

  Graph graph_;
  const std::function<Shape(Symbol)>& of_symbol_;
  std::vector<Symbol> variables_;
  std::vector<Shape> shapes_;
  std::vector<bool> settled_;
};

} // namespace

std::vector<Shape> shapes_of(const std::vector<Expression>& expressions,
                             const std::function<Shape(Symbol)>& shape_of_symbol) {
  return Prover(expressions, shape_of_symbol).roots();
}

} // namespace ocbench::optimality
