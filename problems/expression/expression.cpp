#include <ocbench/expression.hpp>

#include "expression/node.hpp"

namespace ocbench {
namespace {

std::shared_ptr<const ExpressionNode> constant_node(double value) {
  auto node = std::make_shared<ExpressionNode>();
  node->value = value;
  return node;
}

/// Zero is every expression's default, so all share one node.
const std::shared_ptr<const ExpressionNode>& zero_node() {
  static const auto node = constant_node(0);
  return node;
}

} // namespace

Expression::Expression(double value) : node_(value == 0 ? zero_node() : constant_node(value)) {}

Expression Expression::time() { return to_expression({SymbolKind::time, 0}); }
Expression Expression::state(int index) { return to_expression({SymbolKind::state, index}); }
Expression Expression::control(int index) { return to_expression({SymbolKind::control, index}); }
Expression Expression::parameter(int index) {
  return to_expression({SymbolKind::parameter, index});
}

std::optional<double> Expression::constant() const {
  if (node_->operation != Operation::constant) {
    return std::nullopt;
  }
  return node_->value;
}

Expression operator+(const Expression& a, const Expression& b) {
  return apply(Operation::add, a, b);
}
Expression operator-(const Expression& a, const Expression& b) {
  return apply(Operation::subtract, a, b);
}
Expression operator*(const Expression& a, const Expression& b) {
  return apply(Operation::multiply, a, b);
}
Expression operator/(const Expression& a, const Expression& b) {
  return apply(Operation::divide, a, b);
}
Expression operator-(const Expression& a) { return apply(Operation::negate, a); }

Expression pow(const Expression& base, const Expression& exponent) {
  return apply(Operation::power, base, exponent);
}
Expression atan2(const Expression& y, const Expression& x) { return apply(Operation::atan2, y, x); }
Expression min(const Expression& a, const Expression& b) { return apply(Operation::min, a, b); }
Expression max(const Expression& a, const Expression& b) { return apply(Operation::max, a, b); }
Expression sin(const Expression& a) { return apply(Operation::sin, a); }
Expression cos(const Expression& a) { return apply(Operation::cos, a); }
Expression tan(const Expression& a) { return apply(Operation::tan, a); }
Expression asin(const Expression& a) { return apply(Operation::asin, a); }
Expression acos(const Expression& a) { return apply(Operation::acos, a); }
Expression atan(const Expression& a) { return apply(Operation::atan, a); }
Expression sinh(const Expression& a) { return apply(Operation::sinh, a); }
Expression cosh(const Expression& a) { return apply(Operation::cosh, a); }
Expression tanh(const Expression& a) { return apply(Operation::tanh, a); }
Expression exp(const Expression& a) { return apply(Operation::exp, a); }
Expression log(const Expression& a) { return apply(Operation::log, a); }
Expression sqrt(const Expression& a) { return apply(Operation::sqrt, a); }
Expression abs(const Expression& a) { return apply(Operation::abs, a); }

} // namespace ocbench
