#pragma once

#include <memory>
#include <optional>

namespace ocbench {

struct ExpressionNode;

/// An immutable formula in time, states, controls and parameters. Copies are cheap and share their
/// subexpressions. Numbers convert to it, so `0.5 * (x * x + u * u)` reads as it does on paper.
class Expression {
public:
  Expression(double value = 0); // NOLINT(google-explicit-constructor)
  explicit Expression(std::shared_ptr<const ExpressionNode> node) : node_(std::move(node)) {}

  static Expression time();
  static Expression state(int index);
  static Expression control(int index);
  static Expression parameter(int index);

  /// The value, if the formula is a plain number.
  std::optional<double> constant() const;

  /// The representation, which is not part of the installed interface.
  const ExpressionNode& node() const { return *node_; }

private:
  friend struct ExpressionNode;
  std::shared_ptr<const ExpressionNode> node_;
};

Expression operator+(const Expression& a, const Expression& b);
Expression operator-(const Expression& a, const Expression& b);
Expression operator*(const Expression& a, const Expression& b);
Expression operator/(const Expression& a, const Expression& b);
Expression operator-(const Expression& a);

Expression pow(const Expression& base, const Expression& exponent);
Expression atan2(const Expression& y, const Expression& x);
Expression min(const Expression& a, const Expression& b);
Expression max(const Expression& a, const Expression& b);
Expression sin(const Expression& a);
Expression cos(const Expression& a);
Expression tan(const Expression& a);
Expression asin(const Expression& a);
Expression acos(const Expression& a);
Expression atan(const Expression& a);
Expression sinh(const Expression& a);
Expression cosh(const Expression& a);
Expression tanh(const Expression& a);
Expression exp(const Expression& a);
Expression log(const Expression& a);
Expression sqrt(const Expression& a);
Expression abs(const Expression& a);

} // namespace ocbench
