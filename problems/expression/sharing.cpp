#include <unordered_map>
#include <unordered_set>

#include "expression/interpolant.hpp"
#include "expression/print.hpp"
#include "model/features.hpp"
#include "model/keys.hpp"

namespace ocbench {
namespace {

/// The operations under some expressions, operands first, and how often each is an operand. Unlike
/// Graph it tells nodes apart by identity, as the printer does.
struct Sharing {
  std::vector<Expression> order;
  std::unordered_map<const ExpressionNode*, int> uses;

  void add(const Expression& root) {
    std::vector<std::pair<const Expression*, int>> path; // with the operands visited so far
    const auto visit = [&](const Expression& expression, int use) {
      if (operand_count(expression.node().operation) > 0) {
        const auto [count, added] = uses.emplace(&expression.node(), 0);
        count->second += use;
        if (added) {
          path.emplace_back(&expression, 0);
        }
      }
    };
    visit(root, 0);
    while (!path.empty()) {
      const ExpressionNode& node = path.back().first->node();
      if (const int operand = path.back().second++; operand < operand_count(node.operation)) {
        visit(operand == 0 ? node.first : node.second, 1);
      } else {
        order.push_back(*path.back().first);
        path.pop_back();
      }
    }
  }
};

/// Both branches of an `if` use its comparison, which is printed once and is no value by itself.
bool is_comparison(const Expression& expression) {
  const Operation operation = expression.node().operation;
  return operation == Operation::less || operation == Operation::at_most;
}

std::unordered_set<std::string> names_of(const Problem& problem) {
  std::unordered_set<std::string> names;
  const auto add_all = [&](const auto& items) {
    for (const auto& item : items) {
      names.insert(item.name);
    }
  };
  add_all(problem.states);
  add_all(problem.controls);
  add_all(problem.parameters);
  add_all(problem.definitions);
  add_all(problem.replaceables);
  for (const Interpolant* table : tables_of(problem)) {
    names.insert(table->name);
  }
  return names;
}

} // namespace

void name_shared_subexpressions(Problem& problem) {
  Sharing sharing;
  std::vector<std::size_t> ends; // of the part of the order that each definition adds
  std::unordered_map<const ExpressionNode*, std::string> own_names;
  for (const Definition& definition : problem.definitions) {
    sharing.add(definition.value);
    ends.push_back(sharing.order.size());
    own_names.emplace(&definition.value.node(), definition.name);
  }
  for (const KeyedExpression& expression : keyed_expressions(problem)) {
    sharing.add(expression.value);
  }

  std::unordered_set<std::string> taken = names_of(problem);
  std::unordered_set<std::string> placed;
  std::vector<Definition> definitions;
  std::size_t next = 0;
  int count = 0;
  const auto name_up_to = [&](std::size_t end) {
    for (; next < end; ++next) {
      const Expression& value = sharing.order[next];
      if (const auto own = own_names.find(&value.node()); own != own_names.end()) {
        definitions.push_back({own->second, value});
        placed.insert(own->second);
      } else if (sharing.uses[&value.node()] > 1 && !is_comparison(value)) {
        std::string name;
        do {
          name = "_" + std::to_string(++count);
        } while (taken.contains(name));
        definitions.push_back({name, value});
      }
    }
  };
  for (std::size_t i = 0; i < ends.size(); ++i) {
    name_up_to(ends[i]);
    if (!placed.contains(problem.definitions[i].name)) {
      definitions.push_back(problem.definitions[i]);
    }
  }
  name_up_to(sharing.order.size());
  problem.definitions = std::move(definitions);
}

} // namespace ocbench
