#include "direct/transcription/kinks.hpp"

#include "expression/graph.hpp"
#include "expression/interpolant.hpp"

namespace ocbench::transcription {
namespace {

/// A table with more knots would need more stand-ins than the epigraph form allows.
constexpr std::size_t most_table_knots = 26;

/// A linear table of one argument as its first piece, and a kink at each inner knot.
std::optional<Expression> table_as_kinks(const ExpressionNode& call, const Expression& argument) {
  const Interpolant& table = call.table();
  const Vector& knots = table.axes[0].knots;
  if (table.interpolation != Interpolation::linear || table.arguments() != 1 ||
      call.orders[0] != 0 || knots.size() < 2 || knots.size() > most_table_knots ||
      !depends_on(argument, SymbolKind::control)) {
    return {};
  }
  const auto slope = [&](std::size_t i) {
    return (table.values[i + 1] - table.values[i]) / (knots[i + 1] - knots[i]);
  };
  Expression sum = table.values[0] + slope(0) * (argument - knots[0]);
  for (std::size_t i = 1; i + 1 < knots.size(); ++i) {
    sum = sum + (slope(i) - slope(i - 1)) * max(argument - knots[i], 0);
  }
  return sum;
}

/// `max` or `min` if the first branch is the larger, or the smaller, just where `margin` is
/// positive.
std::optional<Operation> kink_of(const Expression& margin, const Expression& difference,
                                 const Probe& probe) {
  bool seen[2][2] = {};
  for (const Vector& values : probe.around({margin, difference}, {0.003, 0.1, 0.5, 1, 3})) {
    if (values[0] != 0 && values[1] != 0) {
      seen[values[0] > 0][values[1] > 0] = true;
    }
  }
  const bool larger = seen[0][0] && seen[1][1];
  const bool smaller = seen[0][1] && seen[1][0];
  if (seen[0][0] == seen[0][1] || seen[1][0] == seen[1][1] || !(larger || smaller)) {
    return {};
  }
  return larger ? Operation::max : Operation::min;
}

} // namespace

std::vector<Vector> Probe::around(const std::vector<Expression>& expressions,
                                  const Vector& shares) const {
  std::vector<Vector> found;
  for (const Symbol moved : symbols_in(expressions)) {
    for (const double share : shares) {
      for (const double sign : {-1, 1}) {
        found.push_back(evaluate(expressions, [&](Symbol symbol) {
          if (symbol.kind == SymbolKind::time) {
            return segment_.span() / 2;
          }
          const int j = segment_.column_of(symbol);
          return typical_[j] + (symbol == moved ? sign * share * scales_[j] : 0);
        }));
      }
    }
  }
  return found;
}

// An `if` is the sum of two branches that each vanish where they are not taken. One that is zero
// anyway has been left out.
std::vector<Expression> with_explicit_kinks(const std::vector<Expression>& expressions,
                                            const Probe& probe) {
  const Graph graph(expressions);
  std::vector<Expression> values;
  const auto as_kink = [&](int condition, const Expression& then, const Expression& otherwise) {
    const Graph::Vertex& test = graph.vertices[condition];
    const bool compares = test.operation == Operation::less || test.operation == Operation::at_most;
    const auto kink =
        compares ? kink_of(values[test.second] - values[test.first], then - otherwise, probe)
                 : std::nullopt;
    return kink ? std::optional(apply(*kink, then, otherwise)) : std::nullopt;
  };
  for (const auto& [operation, first, second, expression] : graph.vertices) {
    std::optional<Expression> kink;
    if (operation == Operation::when_true) {
      kink = as_kink(first, values[second], 0);
    } else if (operation == Operation::when_false) {
      kink = as_kink(first, 0, values[second]);
    } else if (operation == Operation::table) {
      kink = table_as_kinks(expression.node(), values[first]);
    } else if (operation == Operation::add) {
      const Graph::Vertex& a = graph.vertices[first];
      const Graph::Vertex& b = graph.vertices[second];
      if (a.operation == Operation::when_true && b.operation == Operation::when_false &&
          a.first == b.first) {
        kink = as_kink(a.first, values[a.second], values[b.second]);
      }
    }
    if (kink || first < 0) {
      values.push_back(kink.value_or(expression));
    } else {
      values.push_back(reapply(expression.node(), values[first], second >= 0 ? values[second] : 0));
    }
  }
  std::vector<Expression> roots;
  for (const int root : graph.roots) {
    roots.push_back(values[root]);
  }
  return roots;
}

} // namespace ocbench::transcription
