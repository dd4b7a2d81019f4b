#pragma once

#include <array>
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
  log10,
  erf,
  asinh,
  acosh,
  atanh,
  sqrt,
  abs,
  sign,
  floor,
  ceil,
  lookup,   ///< a Signal at the time that the operand gives
  piece,    ///< how many of the node's sorted numbers are at most the operand
  entry,    ///< the node's number at the position that the operand gives
  initial,  ///< the operand at the initial time; `normal_form` removes this and the next two
  at,       ///< the operand at the time that the node's value gives
  integral, ///< of the operand over the horizon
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
  less,             ///< 1 if a < b, else 0
  at_most,          ///< 1 if a <= b, else 0
  when_true,        ///< b if the comparison a holds, else 0; `if` is the sum of this and the next
  when_false,       ///< b unless the comparison a holds, else 0
  weigh,            ///< a * b, but 0 if a is 0, whatever b is: derivatives within a branch of `if`
  table,            ///< a table, or a derivative of it, at (a, b); b is 0 if it has one argument
};

constexpr int operand_count(Operation operation) {
  if (operation <= Operation::symbol) {
    return 0;
  }
  return operation < Operation::add ? 1 : 2;
}

/// An `auxiliary` symbol is a solver's own input, such as a multiplier or a step length. A
/// `replaceable` one is a definition that differs among phases, which `normal_form` puts in.
enum class SymbolKind : std::uint8_t { time, state, control, parameter, auxiliary, replaceable };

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

/// What an expression has anywhere in it. Each node keeps these bits, so asking costs nothing.
enum Content : std::uint8_t {
  has_table = 1U << 0U,
  has_condition = 1U << 1U,        ///< as `Features::conditions`
  has_special_function = 1U << 2U, ///< log10, erf, asinh, acosh or atanh
  has_initial = 1U << 3U,
  has_at = 1U << 4U,
  has_integral = 1U << 5U,
  has_replaceable = 1U << 6U,
  has_other_times = has_initial | has_at | has_integral,
};

struct Interpolant; // expression/interpolant.hpp

struct ExpressionNode {
  Operation operation = Operation::constant;
  std::uint8_t contents = 0;
  /// How often a `table` is differentiated by each of its arguments. For a `piece`, the first is
  /// the lowest derivative of its table that may jump.
  std::array<std::uint8_t, 2> orders{};
  double value = 0;
  Symbol symbol;
  /// The Signal of a `lookup`, the Interpolant of a `table`, or the Vector of a `piece` or `entry`.
  std::shared_ptr<const void> data;
  Expression first{nullptr};
  Expression second{nullptr};

  ExpressionNode() = default;
  ExpressionNode(const ExpressionNode&) = delete;
  ExpressionNode& operator=(const ExpressionNode&) = delete;
  /// Releases its operands without recursion, since a long sum is a deep chain.
  ~ExpressionNode();

  const Signal& signal() const { return *static_cast<const Signal*>(data.get()); }
  const Interpolant& table() const { return *static_cast<const Interpolant*>(data.get()); }
  const Vector& numbers() const { return *static_cast<const Vector*>(data.get()); }
};

Expression to_expression(Symbol symbol);
std::optional<Symbol> as_symbol(const Expression& expression);

/// The symbols of one kind, numbered from `first`.
std::vector<Symbol> symbols(SymbolKind kind, int count, int first = 0);

/// Builds a node, folding constants and dropping identities such as x + 0 and 1 * x.
Expression apply(Operation operation, const Expression& first, const Expression& second = {});

/// A signal's value at `time`. Its derivative is taken as zero, so `time` must hold no unknown.
Expression lookup(std::shared_ptr<const Signal> signal, const Expression& time);

/// The node's operation, with its data, on other operands. Unlike `apply`, it suits every node that
/// has operands.
Expression reapply(const ExpressionNode& node, const Expression& first, const Expression& second);

/// An operation's value. Not for constants, symbols, or the operations that have data.
double compute(Operation operation, double first, double second);
/// The same for the operations that have data too.
double compute(const ExpressionNode& node, double first, double second);

bool is_zero(const Expression& expression);

inline bool contains(const Expression& expression, unsigned contents) {
  return (expression.node().contents & contents) != 0;
}

} // namespace ocbench
