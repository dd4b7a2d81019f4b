#include "expression/node.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "expression/interpolant.hpp"

namespace ocbench {
namespace {

bool is(const Expression& expression, double value) { return expression.constant() == value; }

std::optional<Expression> simplify_product(const Expression& a, const Expression& b) {
  if (is(a, 0) || is(b, 0)) {
    return Expression();
  }
  if (is(a, 1) || is(b, 1)) {
    return is(a, 1) ? b : a;
  }
  if (is(a, -1) || is(b, -1)) {
    return is(a, -1) ? -b : -a;
  }
  return std::nullopt;
}

std::optional<Expression> simplify(Operation operation, const Expression& a, const Expression& b) {
  switch (operation) {
  case Operation::negate:
    return a.node().operation == Operation::negate ? std::optional(a.node().first) : std::nullopt;
  case Operation::add:
    return is(a, 0) ? std::optional(b) : is(b, 0) ? std::optional(a) : std::nullopt;
  case Operation::subtract:
    return is(b, 0) ? std::optional(a) : is(a, 0) ? std::optional(-b) : std::nullopt;
  case Operation::multiply:
    return simplify_product(a, b);
  case Operation::divide:
    return is(a, 0) || is(b, 1) ? std::optional(a) : std::nullopt;
  case Operation::power:
    return is(b, 1) ? std::optional(a) : is(b, 0) ? std::optional(Expression(1)) : std::nullopt;
  case Operation::when_positive:
  case Operation::when_nonnegative:
    return is(b, 0) ? std::optional(b) : std::nullopt;
  case Operation::when_true:
  case Operation::when_false:
    if (is(a, 0) || is(a, 1)) {
      return is(a, 1) == (operation == Operation::when_true) ? b : Expression();
    }
    return is(b, 0) ? std::optional(b) : std::nullopt;
  case Operation::weigh:
    return a.constant() || (b.constant() && std::isfinite(b.node().value)) ? std::optional(a * b)
                                                                           : std::nullopt;
  case Operation::integral:
    return is(a, 0) ? std::optional(a) : std::nullopt;
  default:
    return std::nullopt;
  }
}

unsigned own_contents(const ExpressionNode& node) {
  switch (node.operation) {
  case Operation::log10:
  case Operation::erf:
  case Operation::asinh:
  case Operation::acosh:
  case Operation::atanh:
    return has_special_function;
  case Operation::sign:
  case Operation::floor:
  case Operation::ceil:
  case Operation::less:
  case Operation::at_most:
    return has_condition;
  case Operation::table:
    return node.table().jump_order() == 0 ? has_table | has_condition : has_table;
  case Operation::piece:
    return node.orders[0] == 0 ? has_table | has_condition : has_table;
  case Operation::entry:
    return has_table;
  case Operation::initial:
    return has_initial;
  case Operation::at:
    return has_at;
  case Operation::integral:
    return has_integral;
  default:
    return 0;
  }
}

Expression with_contents(std::shared_ptr<ExpressionNode> node, const Expression& first,
                         const Expression& second) {
  node->first = first;
  node->contents = own_contents(*node) | first.node().contents;
  if (operand_count(node->operation) == 2) {
    node->second = second;
    node->contents |= second.node().contents;
  }
  return Expression(std::move(node));
}

/// 1 or 0, or NaN if either side is, so that none is hidden from the referee.
double truth(bool holds, double first, double second) {
  return std::isunordered(first, second) ? first + second : holds ? 1 : 0;
}

} // namespace

double Signal::at(double time) const {
  if (!(time > times.front())) {
    return values.front();
  }
  if (time >= times.back()) {
    return values.back();
  }
  // Most signals are sampled evenly, so the proportional position is tried before a search.
  const double share = (time - times.front()) / (times.back() - times.front());
  auto row = std::min(static_cast<std::size_t>(share * static_cast<double>(times.size() - 1)),
                      times.size() - 2);
  if (time < times[row] || time >= times[row + 1]) {
    row = std::upper_bound(times.begin(), times.end(), time) - times.begin() - 1;
  }
  const double along = (time - times[row]) / (times[row + 1] - times[row]);
  return values[row] + along * (values[row + 1] - values[row]);
}

ExpressionNode::~ExpressionNode() {
  std::vector<std::shared_ptr<const ExpressionNode>> orphans;
  const auto release_operands = [&](ExpressionNode& node) {
    for (Expression* operand : {&node.first, &node.second}) {
      auto released = std::move(operand->node_);
      if (released.use_count() == 1 && operand_count(released->operation) > 0) {
        orphans.push_back(std::move(released));
      }
    }
  };
  release_operands(*this);
  while (!orphans.empty()) {
    const auto orphan = std::move(orphans.back());
    orphans.pop_back();
    // This is its last owner, and it was not made const.
    release_operands(const_cast<ExpressionNode&>(*orphan));
  }
}

Expression to_expression(Symbol symbol) {
  auto node = std::make_shared<ExpressionNode>();
  node->operation = Operation::symbol;
  node->symbol = symbol;
  node->contents = symbol.kind == SymbolKind::replaceable ? has_replaceable : 0;
  return Expression(std::move(node));
}

std::optional<Symbol> as_symbol(const Expression& expression) {
  if (expression.node().operation != Operation::symbol) {
    return std::nullopt;
  }
  return expression.node().symbol;
}

std::vector<Symbol> symbols(SymbolKind kind, int count, int first) {
  std::vector<Symbol> list(count);
  for (int i = 0; i < count; ++i) {
    list[i] = {kind, first + i};
  }
  return list;
}

Expression apply(Operation operation, const Expression& first, const Expression& second) {
  const bool binary = operand_count(operation) == 2;
  if (first.constant() && (!binary || second.constant()) && operation != Operation::integral) {
    return operation == Operation::initial
               ? first
               : compute(operation, first.node().value, second.node().value);
  }
  if (auto simpler = simplify(operation, first, second)) {
    return *simpler;
  }
  auto node = std::make_shared<ExpressionNode>();
  node->operation = operation;
  return with_contents(std::move(node), first, second);
}

Expression lookup(std::shared_ptr<const Signal> signal, const Expression& time) {
  ExpressionNode pattern;
  pattern.operation = Operation::lookup;
  pattern.data = std::move(signal);
  return reapply(pattern, time, {});
}

Expression reapply(const ExpressionNode& node, const Expression& first, const Expression& second) {
  if (!node.data && node.operation != Operation::at) {
    return apply(node.operation, first, second);
  }
  if (first.constant() && (operand_count(node.operation) == 1 || second.constant())) {
    return node.operation == Operation::at ? first
                                           : compute(node, first.node().value, second.node().value);
  }
  auto copy = std::make_shared<ExpressionNode>();
  copy->operation = node.operation;
  copy->orders = node.orders;
  copy->value = node.value;
  copy->data = node.data;
  return with_contents(std::move(copy), first, second);
}

double compute(const ExpressionNode& node, double first, double second) {
  switch (node.operation) {
  case Operation::lookup:
    return node.signal().at(first);
  case Operation::piece:
    return piece_among(node.numbers(), first);
  case Operation::entry:
    return entry_of(node.numbers(), first);
  case Operation::table:
    return node.table().at(first, second, node.orders);
  default:
    return compute(node.operation, first, second);
  }
}

double compute(Operation operation, double first, double second) {
  switch (operation) {
  case Operation::negate:
    return -first;
  case Operation::sin:
    return std::sin(first);
  case Operation::cos:
    return std::cos(first);
  case Operation::tan:
    return std::tan(first);
  case Operation::asin:
    return std::asin(first);
  case Operation::acos:
    return std::acos(first);
  case Operation::atan:
    return std::atan(first);
  case Operation::sinh:
    return std::sinh(first);
  case Operation::cosh:
    return std::cosh(first);
  case Operation::tanh:
    return std::tanh(first);
  case Operation::exp:
    return std::exp(first);
  case Operation::log:
    return std::log(first);
  case Operation::log10:
    return std::log10(first);
  case Operation::erf:
    return std::erf(first);
  case Operation::asinh:
    return std::asinh(first);
  case Operation::acosh:
    return std::acosh(first);
  case Operation::atanh:
    return std::atanh(first);
  case Operation::sign:
    return first > 0 ? 1 : first < 0 ? -1 : first;
  case Operation::floor:
    return std::floor(first);
  case Operation::ceil:
    return std::ceil(first);
  case Operation::sqrt:
    return std::sqrt(first);
  case Operation::abs:
    return std::abs(first);
  case Operation::add:
    return first + second;
  case Operation::subtract:
    return first - second;
  case Operation::multiply:
    return first * second;
  case Operation::divide:
    return first / second;
  case Operation::power:
    return std::pow(first, second);
  case Operation::atan2:
    return std::atan2(first, second);
  // A NaN in either operand comes through, so that none is hidden from the referee.
  case Operation::min:
    return first < second || std::isnan(first) ? first : second;
  case Operation::max:
    return first > second || std::isnan(first) ? first : second;
  case Operation::when_positive:
    return first > 0 ? second : 0;
  case Operation::when_nonnegative:
    return first >= 0 ? second : 0;
  case Operation::less:
    return truth(first < second, first, second);
  case Operation::at_most:
    return truth(first <= second, first, second);
  case Operation::when_true:
    return std::isnan(first) ? first : first != 0 ? second : 0;
  case Operation::when_false:
    return std::isnan(first) ? first : first == 0 ? second : 0;
  case Operation::weigh:
    return first != 0 ? first * second : 0;
  case Operation::constant:
  case Operation::symbol:
  case Operation::lookup:
  case Operation::piece:
  case Operation::entry:
  case Operation::table:
  case Operation::initial:
  case Operation::at:
  case Operation::integral:
    break;
  }
  throw std::logic_error("compute: not an arithmetic operation");
}

bool is_zero(const Expression& expression) { return is(expression, 0); }

} // namespace ocbench
