#include "expression/graph.hpp"

#include <bit>
#include <unordered_map>

namespace ocbench {
namespace {

/// What makes two vertices equal.
struct Key {
  Operation operation = Operation::constant;
  int first = -1;
  int second = -1;
  std::uint64_t payload = 0; ///< a number's bits, or the address of the node's data

  bool operator==(const Key&) const = default;
};

struct KeyHash {
  std::size_t operator()(const Key& key) const {
    std::uint64_t hash = key.payload;
    for (const int part : {static_cast<int>(key.operation), key.first, key.second}) {
      hash = (hash ^ (hash >> 29U)) * 0x9e3779b97f4a7c15U + static_cast<std::uint32_t>(part);
    }
    return hash;
  }
};

Key key_of(const ExpressionNode& node, int first, int second) {
  Key key{node.operation, first, second, 0};
  if (node.operation == Operation::constant || node.operation == Operation::at) {
    key.payload = std::bit_cast<std::uint64_t>(node.value);
  } else if (node.operation == Operation::symbol) {
    key.first = static_cast<int>(node.symbol.kind);
    key.second = node.symbol.index;
  } else if (node.data) {
    // A table's orders are below 4, so this stays within the table and names no other.
    key.payload = reinterpret_cast<std::uintptr_t>(node.data.get());
    key.payload += node.operation == Operation::table ? 4U * node.orders[0] + node.orders[1] : 0U;
  } else if ((node.operation == Operation::add || node.operation == Operation::multiply) &&
             first > second) {
    std::swap(key.first, key.second);
  }
  return key;
}

} // namespace

Graph::Graph(const std::vector<Expression>& expressions) {
  std::unordered_map<const ExpressionNode*, int> visited;
  std::unordered_map<Key, int, KeyHash> distinct;
  std::vector<const Expression*> pending;
  // An operand's position, or -1 after putting it on the stack.
  const auto position = [&](const Expression& operand) {
    const auto found = visited.find(&operand.node());
    if (found != visited.end()) {
      return found->second;
    }
    pending.push_back(&operand);
    return -1;
  };

  for (const Expression& root : expressions) {
    position(root);
    while (!pending.empty()) {
      const Expression& expression = *pending.back();
      const ExpressionNode& node = expression.node();
      const std::size_t depth = pending.size();
      const int operands = operand_count(node.operation);
      const int second = operands > 1 ? position(node.second) : -1;
      const int first = operands > 0 ? position(node.first) : -1;
      if (pending.size() > depth) {
        continue;
      }
      pending.pop_back();
      const auto [entry, added] =
          distinct.try_emplace(key_of(node, first, second), static_cast<int>(vertices.size()));
      if (added) {
        vertices.push_back({node.operation, first, second, expression});
      }
      visited.emplace(&node, entry->second);
    }
    roots.push_back(visited.at(&root.node()));
  }
}

} // namespace ocbench
