#include "expression/node.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>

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
  default:
    return std::nullopt;
  }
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
  if (first.constant() && (!binary || second.constant())) {
    return compute(operation, first.node().value, second.node().value);
  }
  if (auto simpler = simplify(operation, first, second)) {
    return *simpler;
  }
  auto node = std::make_shared<ExpressionNode>();
  node->operation = operation;
  node->first = first;
  if (binary) {
    node->second = second;
  }
  return Expression(std::move(node));
}

Expression lookup(std::shared_ptr<const Signal> signal, const Expression& time) {
  if (const auto fixed = time.constant()) {
    return signal->at(*fixed);
  }
  auto node = std::make_shared<ExpressionNode>();
  node->operation = Operation::lookup;
  node->signal = std::move(signal);
  node->first = time;
  return Expression(std::move(node));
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
  case Operation::constant:
  case Operation::symbol:
  case Operation::lookup:
    break;
  }
  throw std::logic_error("compute: not an arithmetic operation");
}

bool is_zero(const Expression& expression) { return is(expression, 0); }

} // namespace ocbench
