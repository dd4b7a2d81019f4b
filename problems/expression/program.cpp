#include "expression/program.hpp"

#include <cmath>
#include <map>
#include <stdexcept>

#include <ocbench/error.hpp>

#include "expression/graph.hpp"
#include "expression/interpolant.hpp"

namespace ocbench {
namespace {

constexpr double largest_expanded_power = 16;

Expression whole_power(const Expression& base, int exponent) {
  if (exponent <= 1) {
    return exponent == 1 ? base : Expression(1);
  }
  const Expression half = whole_power(base, exponent / 2);
  return exponent % 2 == 0 ? half * half : half * half * base;
}

Expression cheaper(const ExpressionNode& node, const Expression& first, const Expression& second) {
  if (node.operation == Operation::table) {
    return table_polynomial(node, {first, second},
                            {piece_of(node, 0, first), piece_of(node, 1, second)});
  }
  const auto number = second.constant();
  if (number && node.operation == Operation::divide && std::isnormal(1 / *number)) {
    return first * (1 / *number);
  }
  if (number && node.operation == Operation::power) {
    const double size = std::abs(*number);
    if (size <= largest_expanded_power && 2 * size == std::floor(2 * size)) {
      const Expression whole = whole_power(first, static_cast<int>(size));
      const Expression power = size == std::floor(size) ? whole : whole * sqrt(first);
      return *number < 0 ? 1 / power : power;
    }
  }
  return reapply(node, first, second);
}

/// Marks the quotients that a condition or a rounding reads. They stay divisions, since
/// floor(49 * (1/49)) is 0.
std::vector<bool> exact_quotients(const Graph& graph) {
  std::vector<bool> exact(graph.vertices.size());
  for (const auto& [operation, first, second, expression] : graph.vertices) {
    const bool jumps = operation == Operation::floor || operation == Operation::ceil ||
                       operation == Operation::less || operation == Operation::at_most ||
                       (operation == Operation::table && contains(expression, has_condition));
    for (const int operand : {first, second}) {
      if (jumps && operand >= 0) {
        exact[operand] = graph.vertices[operand].operation == Operation::divide;
      }
    }
  }
  return exact;
}

std::vector<Expression> lowered(const std::vector<Expression>& outputs) {
  const Graph graph(outputs);
  std::vector<Expression> values;
  values.reserve(graph.vertices.size());
  const std::vector<bool> exact = exact_quotients(graph);
  for (const auto& vertex : graph.vertices) {
    if (vertex.first < 0) {
      values.push_back(vertex.expression);
    } else if (exact[values.size()]) {
      values.push_back(values[vertex.first] / values[vertex.second]);
    } else {
      values.push_back(cheaper(vertex.expression.node(), values[vertex.first],
                               vertex.second < 0 ? Expression() : values[vertex.second]));
    }
  }
  std::vector<Expression> results;
  results.reserve(outputs.size());
  for (const int root : graph.roots) {
    results.push_back(values[root]);
  }
  return results;
}

} // namespace

Program::Program(const std::vector<Symbol>& inputs, const std::vector<Expression>& outputs) {
  std::map<Symbol, int> positions;
  for (std::size_t i = 0; i < inputs.size(); ++i) {
    positions.emplace(inputs[i], static_cast<int>(i));
  }
  for (const Expression& output : outputs) {
    if (contains(output, has_other_times)) {
      throw InputError("initial(), at() and integral() have no value at a single point in time");
    }
  }
  const Graph graph(lowered(outputs));
  steps.reserve(graph.vertices.size());
  for (const auto& vertex : graph.vertices) {
    const ExpressionNode& node = vertex.expression.node();
    steps.push_back({vertex.operation, vertex.first, vertex.second, node.value,
                     node.data ? std::optional(vertex.expression) : std::nullopt});
    if (vertex.operation == Operation::symbol) {
      const auto found = positions.find(node.symbol);
      if (found == positions.end()) {
        throw std::logic_error("an expression uses a variable that is not among its inputs");
      }
      steps.back().first = found->second;
    }
  }
  results = graph.roots;
}

} // namespace ocbench
