#pragma once

#include <vector>

#include "expression/graph.hpp"

namespace ocbench {

/// Gives each vertex a value by `rule(expression, first, second)`, from its operands' values, and
/// returns those of the expressions.
template <typename Result, typename Rule>
std::vector<Result> fold(const std::vector<Expression>& expressions, const Rule& rule) {
  const Graph graph(expressions);
  const Result none{};
  std::vector<Result> values;
  values.reserve(graph.vertices.size());
  for (const auto& vertex : graph.vertices) {
    values.push_back(rule(vertex.expression, vertex.first >= 0 ? values[vertex.first] : none,
                          vertex.second >= 0 ? values[vertex.second] : none));
  }
  std::vector<Result> results;
  results.reserve(graph.roots.size());
  for (const int root : graph.roots) {
    results.push_back(values[root]);
  }
  return results;
}

/// The expression with other operands. If they are its own, it is returned and stays shared.
inline Expression with_operands(const Expression& expression, const Expression& first,
                                const Expression& second) {
  const ExpressionNode& node = expression.node();
  const int operands = operand_count(node.operation);
  const bool same = operands == 0 || (&first.node() == &node.first.node() &&
                                      (operands == 1 || &second.node() == &node.second.node()));
  return same ? expression : reapply(node, first, second);
}

} // namespace ocbench
