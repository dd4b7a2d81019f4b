#include "model/switches.hpp"

#include <limits>

#include <ocbench/functions.hpp>

#include "expression/fold.hpp"
#include "expression/interpolant.hpp"
#include "model/switch_kinds.hpp"

namespace ocbench {
namespace {

/// A part of an expression while its switches on time are decided.
struct Decided {
  Expression value;
  Expression inside; ///< with the other time for t, if it uses nothing else
  Uses uses = Uses::nothing;
};

Expression decided_value(const Expression& part, const Decided& a, const Decided& b,
                         const Expression& inside, Uses uses) {
  const ExpressionNode& node = part.node();
  if (node.operation == Operation::table && (a.uses == Uses::time || b.uses == Uses::time)) {
    const auto piece = [&](int axis, const Decided& argument) {
      return piece_of(node, axis, argument.uses == Uses::time ? argument.inside : argument.value);
    };
    return table_polynomial(node, {a.value, b.value}, {piece(0, a), piece(1, b)});
  }
  if (uses == Uses::time) {
    switch (node.operation) {
    case Operation::abs:
      return if_less(a.inside, 0, -a.value, a.value);
    case Operation::min:
      return if_less(a.inside, b.inside, a.value, b.value);
    case Operation::max:
      return if_less(b.inside, a.inside, a.value, b.value);
    default:
      if (is_switch(node.operation)) {
        return inside;
      }
    }
  }
  return with_operands(part, a.value, b.value);
}

/// The switching function of a switch whose mode is held.
Expression margin_of(const ExpressionNode& node, const Expression& argument,
                     const Expression& mode) {
  switch (node.operation) {
  case Operation::floor:
    return min(argument - mode, mode + 1 - argument);
  case Operation::ceil:
    return min(argument - (mode - 1), mode - argument);
  case Operation::sign:
    return mode * argument - (1 - mode * mode) * abs(argument);
  case Operation::piece: {
    ExpressionNode knot;
    knot.operation = Operation::entry;
    knot.data = node.data;
    const auto last = static_cast<double>(node.numbers().size());
    return min(if_less(0, mode, argument - reapply(knot, mode - 1, {}), infinity),
               if_less(mode, last, reapply(knot, mode, {}) - argument, infinity));
  }
  default:
    return (2 * mode - 1) * argument;
  }
}

} // namespace

std::vector<Expression> stage_expressions(const Problem& phase) {
  std::vector<Expression> all;
  all.reserve(phase.states.size() + 1 + 2 * (phase.path.size() + phase.algebraics.size()));
  for (const State& state : phase.states) {
    all.push_back(state.rate);
  }
  all.push_back(phase.running_cost);
  for (const Relation& relation : phase.path) {
    all.insert(all.end(), {relation.left, relation.right});
  }
  for (const Problem::Algebraic& algebraic : phase.algebraics) {
    all.insert(all.end(), {algebraic.equation.left, algebraic.equation.right});
  }
  return all;
}

std::vector<Expression> decided_at(const std::vector<Expression>& expressions,
                                   const Expression& inside) {
  std::vector<Expression> results;
  results.reserve(expressions.size());
  const auto rule = [&](const Expression& part, const Decided& a, const Decided& b) -> Decided {
    const Uses uses = uses_of(part, a.uses, b.uses);
    if (uses != Uses::time) {
      return {decided_value(part, a, b, part, uses), part, uses};
    }
    const Expression there = as_symbol(part) ? inside : with_operands(part, a.inside, b.inside);
    return {decided_value(part, a, b, there, uses), there, uses};
  };
  for (const Decided& decided : fold<Decided>(expressions, rule)) {
    results.push_back(decided.value);
  }
  return results;
}

HeldSwitches hold_switches(const std::vector<Expression>& expressions, int first_auxiliary,
                           JumpOrder highest) {
  // Tables are spelt out first, so that two uses of one search are seen to be one switch.
  const auto spelt_out = fold<Expression>(
      expressions, [&](const Expression& part, const Expression& a, const Expression& b) {
        const ExpressionNode& node = part.node();
        return node.operation == Operation::table && node.table().jump_order() <= highest
                   ? table_polynomial(node, {a, b}, {piece_of(node, 0, a), piece_of(node, 1, b)})
                   : with_operands(part, a, b);
      });
  HeldSwitches held;
  using Part = std::pair<Expression, Uses>;
  const auto rule = [&](const Expression& part, const Part& a, const Part& b) -> Part {
    const ExpressionNode& node = part.node();
    const Uses uses = uses_of(part, a.second, b.second);
    const Expression value = with_operands(part, a.first, b.first);
    if (uses != Uses::variables || !is_switch(node.operation) || node.orders[0] > highest) {
      return {value, uses};
    }
    const Expression mode = to_expression(
        {SymbolKind::auxiliary, first_auxiliary + static_cast<int>(held.switches.size())});
    const Expression argument = operand_count(node.operation) == 2 ? b.first - a.first : a.first;
    held.switches.push_back({value, margin_of(node, argument, mode), argument, node.orders[0]});
    return {mode, uses};
  };
  for (const Part& part : fold<Part>(spelt_out, rule)) {
    held.expressions.push_back(part.first);
  }
  return held;
}

std::vector<TableArgument> table_arguments(const std::vector<Expression>& expressions) {
  const Graph graph(expressions);
  std::vector<Expression> taken(graph.vertices.size()); // positive where a vertex has an effect
  const Expression always = 1;
  for (const int root : graph.roots) {
    taken[root] = always;
  }
  const auto pass_on = [&](int operand, const Expression& where) {
    if (operand < 0 || taken[operand].constant() == 1 || &taken[operand].node() == &where.node()) {
      return;
    }
    const bool replaces = is_zero(taken[operand]) || where.constant() == 1;
    taken[operand] = replaces ? where : max(taken[operand], where);
  };
  std::vector<TableArgument> arguments;
  for (std::size_t i = taken.size(); i-- > 0;) {
    const auto& [operation, first, second, part] = graph.vertices[i];
    const ExpressionNode& node = part.node();
    if (!contains(part, has_table)) {
      continue;
    }
    pass_on(first, taken[i]);
    if (operation == Operation::when_true || operation == Operation::when_false) {
      const Expression holds = operation == Operation::when_true ? node.first : 1 - node.first;
      pass_on(second, apply(Operation::when_positive, holds, taken[i]));
    } else {
      pass_on(second, taken[i]);
    }
    for (int axis = 0; operation == Operation::table && axis < node.table().arguments(); ++axis) {
      const Interpolant& table = node.table();
      arguments.push_back({table.name, axis,
                           if_less(0, taken[i], axis == 0 ? node.first : node.second,
                                   std::numeric_limits<double>::quiet_NaN()),
                           table.axes[axis].knots.front(), table.axes[axis].knots.back(),
                           table.interpolation == Interpolation::previous});
    }
  }
  return arguments;
}

} // namespace ocbench
