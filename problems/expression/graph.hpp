#pragma once

#include <vector>

#include "expression/node.hpp"

namespace ocbench {

/// Several expressions as one list in which operands come before their users, and in which equal
/// subexpressions appear once. Every algorithm on expressions is a loop over this, so none recurses
/// and none is slowed by sharing.
struct Graph {
  struct Vertex {
    Operation operation = Operation::constant;
    int first = -1; ///< positions in `vertices`
    int second = -1;
    Expression expression; ///< its node holds the value, symbol or data
  };

  explicit Graph(const std::vector<Expression>& expressions);

  std::vector<Vertex> vertices;
  std::vector<int> roots; ///< where each of the expressions is
};

} // namespace ocbench
