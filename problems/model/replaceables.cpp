#include "model/replaceables.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "expression/calculus.hpp"
#include "expression/fold.hpp"
#include "model/keys.hpp"

namespace ocbench {

// Each value is settled once all those that it uses are. What is left over lies on or after a
// cycle.
PhaseValues::PhaseValues(const std::vector<Definition>& replaceables, const Problem::Phase& phase) {
  const auto count = static_cast<int>(replaceables.size());
  std::vector<std::vector<int>> users(count);
  std::vector<int> waits(count);
  std::vector<int> ready;
  for (int i = 0; i < count; ++i) {
    const auto own = phase.replaceables.find(i);
    values_.push_back(own == phase.replaceables.end() ? replaceables[i].value : own->second);
    if (contains(values_[i], has_replaceable)) {
      for (const Symbol symbol : symbols_in({values_[i]})) {
        if (symbol.kind == SymbolKind::replaceable) {
          users.at(symbol.index).push_back(i);
          ++waits[i];
        }
      }
    }
    if (waits[i] == 0) {
      ready.push_back(i);
    }
  }
  while (!ready.empty()) {
    const int next = ready.back();
    ready.pop_back();
    values_[next] = (*this)(values_[next]);
    for (const int user : users[next]) {
      if (--waits[user] == 0) {
        ready.push_back(user);
      }
    }
  }
  const auto stuck = std::find_if(waits.begin(), waits.end(), [](int left) { return left > 0; });
  if (stuck != waits.end()) {
    throw ProblemError("phases." + phase.name,
                       fmt::format("here '{}' depends on itself, or on a name that does. A "
                                   "replacement cannot use the value that it replaces; give that "
                                   "value a name of its own",
                                   replaceables[stuck - waits.begin()].name));
  }
}

std::vector<Expression> PhaseValues::operator()(const std::vector<Expression>& expressions) const {
  if (std::none_of(expressions.begin(), expressions.end(),
                   [](const Expression& one) { return contains(one, has_replaceable); })) {
    return expressions;
  }
  return fold<Expression>(expressions, [&](const Expression& expression, const Expression& first,
                                           const Expression& second) {
    const ExpressionNode& node = expression.node();
    if (!contains(expression, has_replaceable) || node.operation == Operation::initial ||
        node.operation == Operation::at || node.operation == Operation::integral) {
      return expression;
    }
    return node.operation == Operation::symbol ? values_.at(node.symbol.index)
                                               : with_operands(expression, first, second);
  });
}

Expression PhaseValues::operator()(const Expression& expression) const {
  return (*this)(std::vector{expression})[0];
}

} // namespace ocbench
