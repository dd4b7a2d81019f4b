#include "expression/calculus.hpp"

#include <algorithm>
#include <cmath>

#include "expression/fold.hpp"

namespace ocbench {
namespace {

int degree_of(const ExpressionNode& node, int first, int second) {
  if (first == 0 && second == 0) {
    return 0;
  }
  switch (node.operation) {
  case Operation::negate:
  case Operation::add:
  case Operation::subtract:
    return std::max(first, second);
  case Operation::multiply:
  case Operation::weigh:
    return std::min(first + second, not_polynomial);
  case Operation::divide:
    return second == 0 ? first : not_polynomial;
  case Operation::when_positive:
  case Operation::when_nonnegative:
  case Operation::when_true:
  case Operation::when_false:
    return first == 0 ? second : not_polynomial;
  case Operation::power: {
    const double exponent = node.second.constant().value_or(-1);
    const bool whole = exponent >= 0 && exponent == std::floor(exponent);
    return whole ? static_cast<int>(std::min<double>(first * exponent, not_polynomial))
                 : not_polynomial;
  }
  default:
    return not_polynomial;
  }
}

} // namespace

std::vector<Expression> substitute(const std::vector<Expression>& expressions,
                                   const Substitution& substitution) {
  return fold<Expression>(expressions, [&](const Expression& expression, const Expression& first,
                                           const Expression& second) {
    const ExpressionNode& node = expression.node();
    return node.operation == Operation::symbol ? substitution(node.symbol).value_or(expression)
                                               : with_operands(expression, first, second);
  });
}

std::vector<Symbol> symbols_in(const std::vector<Expression>& expressions) {
  std::vector<Symbol> found;
  for (const auto& vertex : Graph(expressions).vertices) {
    if (const auto symbol = as_symbol(vertex.expression)) {
      found.push_back(*symbol);
    }
  }
  std::sort(found.begin(), found.end());
  return found;
}

bool depends_on(const Expression& expression, SymbolKind kind) {
  const auto found = symbols_in({expression});
  return std::any_of(found.begin(), found.end(), [&](Symbol each) { return each.kind == kind; });
}

std::vector<int> degrees(const std::vector<Expression>& expressions,
                         const std::vector<SymbolKind>& kinds) {
  return fold<int>(expressions, [&](const Expression& expression, int first, int second) {
    if (const auto symbol = as_symbol(expression)) {
      return std::find(kinds.begin(), kinds.end(), symbol->kind) != kinds.end() ? 1 : 0;
    }
    return degree_of(expression.node(), first, second);
  });
}

Vector evaluate(const std::vector<Expression>& expressions,
                const std::function<double(Symbol)>& value_of) {
  return fold<double>(expressions, [&](const Expression& expression, double first, double second) {
    const ExpressionNode& node = expression.node();
    switch (node.operation) {
    case Operation::constant:
      return node.value;
    case Operation::symbol:
      return value_of(node.symbol);
    default:
      return compute(node, first, second);
    }
  });
}

} // namespace ocbench
