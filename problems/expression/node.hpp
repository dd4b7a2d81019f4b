#pragma once

#include <compare>
#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include <ocbench/expression.hpp>
#include <ocbench/matrix.hpp>

namespace ocbench {

enum class Operation : std::uint8_t {
  constant,
  symbol,
  // One operand.
  negate,
  sin,
  cos,
  tan,
  asin,
  acos,
  atan,
  sinh,
  cosh,
  tanh,
  exp,
  log,
  sqrt,
  abs,
  lookup, ///< a Signal at the time that the operand gives
  // Two operands.
  add,
  subtract,
  multiply,
  divide,
  power,
  atan2,
  min,
  max,
  when_positive,    ///< b if a > 0, else 0: the derivatives of abs, min and max
  when_nonnegative, ///< b if a >= 0, else 0
};

constexpr int operand_count(Operation operation) {
  if (operation <= Operation::symbol) {
    return 0;
  }
  return operation < Operation::add ? 1 : 2;
}

/// An `auxiliary` symbol is a solver's own input, such as a multiplier or a step length.
enum class SymbolKind : std::uint8_t { time, state, control, parameter, auxiliary };

struct Symbol {
  SymbolKind kind = SymbolKind::time;
  int index = 0;

  auto operator<=>(const Symbol&) const = default; // NOLINT(modernize-use-nullptr): a false alarm
};

/// A known function of time, linear between its samples and constant beyond them. Reformulations
/// put multipliers and reference controls into a problem this way.
struct Signal {
  Vector times;
  Vector values;

  double at(double time) const;
};

struct ExpressionNode {
  Operation operation = Operation::constant;
  double value = 0;
  Symbol symbol;
  std::shared_ptr<const Signal> signal;
  Expression first{nullptr};
  Expression second{nullptr};

  ExpressionNode() = default;
  ExpressionNode(const ExpressionNode&) = delete;
  ExpressionNode& operator=(const ExpressionNode&) = delete;
  /// Releases its operands without recursion, since a long sum is a deep chain.
  ~ExpressionNode();
};

Expression to_expression(Symbol symbol);
std::optional<Symbol> as_symbol(const Expression& expression);

/// The symbols of one kind, numbered from `first`.
std::vector<Symbol> symbols(SymbolKind kind, int count, int first = 0);

/// Builds a node, folding constants and dropping identities such as x + 0 and 1 * x.
Expression apply(Operation operation, const Expression& first, const Expression& second = {});

/// A signal's value at `time`. Its derivative is taken as zero, so `time` must hold no unknown.
Expression lookup(std::shared_ptr<const Signal> signal, const Expression& time);

/// An operation's value. Not for constants, symbols or lookups.
double compute(Operation operation, double first, double second);

bool is_zero(const Expression& expression);

} // namespace ocbench
