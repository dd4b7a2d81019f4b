// Symbolic differentiation: forward and sparse for Jacobians, reverse for gradients, and forward
// over reverse for Hessians.
#include <map>
#include <numbers>

#include "expression/calculus.hpp"
#include "expression/graph.hpp"
#include "expression/interpolant.hpp"

namespace ocbench {
namespace {

/// a + b, as a subtraction where that saves a negation.
Expression plus(const Expression& a, const Expression& b) {
  if (b.node().operation == Operation::negate) {
    return a - b.node().first;
  }
  return a.node().operation == Operation::negate ? b - a.node().first : a + b;
}

/// a * b, with signs pulled out and constant factors joined.
Expression times(const Expression& a, const Expression& b) {
  if (b.constant() && !a.constant()) {
    return times(b, a);
  }
  const ExpressionNode& node = b.node();
  if (a.constant() && node.operation == Operation::multiply && node.first.constant()) {
    return (a * node.first) * node.second;
  }
  if (node.operation == Operation::negate) {
    return a.constant() ? -a * node.first : -times(a, node.first);
  }
  return a.node().operation == Operation::negate ? -times(a.node().first, b) : a * b;
}

/// The derivative of a smooth operation's result by one operand.
Expression partial(const Expression& result, bool by_second) {
  const Expression& a = result.node().first;
  const Expression& b = result.node().second;
  switch (result.node().operation) {
  case Operation::negate:
    return -1;
  case Operation::sin:
    return cos(a);
  case Operation::cos:
    return -sin(a);
  case Operation::tan:
    return 1 + result * result;
  case Operation::asin:
    return 1 / sqrt(1 - a * a);
  case Operation::acos:
    return -1 / sqrt(1 - a * a);
  case Operation::atan:
    return 1 / (1 + a * a);
  case Operation::sinh:
    return cosh(a);
  case Operation::cosh:
    return sinh(a);
  case Operation::tanh:
    return 1 - result * result;
  case Operation::exp:
    return result;
  case Operation::log:
    return 1 / a;
  case Operation::log10:
    return std::numbers::log10e / a;
  case Operation::erf:
    return 2 * std::numbers::inv_sqrtpi * exp(-(a * a));
  case Operation::asinh:
    return 1 / sqrt(a * a + 1);
  case Operation::acosh:
    return 1 / sqrt((a - 1) * (a + 1));
  case Operation::atanh:
    return 1 / ((1 - a) * (1 + a));
  case Operation::table:
    return table_slope(result.node(), by_second ? 1 : 0);
  case Operation::sqrt:
    return 0.5 / result;
  case Operation::add:
    return 1;
  case Operation::subtract:
    return by_second ? -1 : 1;
  case Operation::multiply:
    return by_second ? a : b;
  case Operation::divide:
    return by_second ? -(result * (1 / b)) : 1 / b;
  case Operation::power:
    return by_second ? result * log(a) : b * pow(a, b - 1);
  case Operation::atan2:
    return (by_second ? -a : b) / (a * a + b * b);
  default:
    return 0;
  }
}

/// Multiplies seeds by the derivative of one vertex by one operand. At a kink it selects and does
/// not multiply, so that an infinite derivative on the branch not taken does no harm.
///
/// A reverse sweep meets the `if` first, and enters the branch not taken with a seed of zero. So
/// within a branch, a zero seed must give zero whatever the derivative is.
class Link {
public:
  Link(const Expression& result, bool by_second, bool within_branch = false)
      : node_(result.node()), by_second_(by_second), within_branch_(within_branch),
        factor_(partial(result, by_second)) {}

  Expression operator()(const Expression& seed) const {
    const Expression& a = node_.first;
    const Expression& b = node_.second;
    switch (node_.operation) {
    case Operation::abs:
      return apply(Operation::when_positive, a, seed) - apply(Operation::when_positive, -a, seed);
    case Operation::min:
      return branch(b - a, seed);
    case Operation::max:
      return branch(a - b, seed);
    case Operation::when_positive:
    case Operation::when_nonnegative:
      return by_second_ ? apply(node_.operation, a, seed) : Expression();
    // These selections give 0 if the condition is NaN, as it may be in a branch that is not taken.
    case Operation::when_true:
      return by_second_ ? apply(Operation::when_positive, a, seed) : Expression();
    case Operation::when_false:
      return by_second_ ? apply(Operation::when_positive, 1 - a, seed) : Expression();
    case Operation::weigh:
      return by_second_ ? apply(Operation::weigh, a, seed) : apply(Operation::weigh, seed, b);
    default:
      return within_branch_ ? apply(Operation::weigh, seed, factor_) : times(factor_, seed);
    }
  }

private:
  Expression branch(const Expression& first_leads, const Expression& seed) const {
    return by_second_ ? apply(Operation::when_nonnegative, -first_leads, seed)
                      : apply(Operation::when_positive, first_leads, seed);
  }

  const ExpressionNode& node_;
  bool by_second_;
  bool within_branch_;
  Expression factor_;
};

/// Whether a node is a branch of an `if`, or a part of the derivative of one.
bool opens_branch(const ExpressionNode& node) {
  return node.operation == Operation::when_true || node.operation == Operation::when_false ||
         node.operation == Operation::weigh ||
         (node.operation == Operation::when_positive && contains(node.first, has_condition));
}

/// A vertex's derivatives that are not zero, sorted by column.
using Row = std::vector<std::pair<int, Expression>>;

Row chain(const Graph::Vertex& vertex, const Row& first, const Row& second) {
  Row row;
  if (first.empty() && second.empty()) {
    return row;
  }
  const Link through_first(vertex.expression, false);
  const Link through_second(vertex.expression, vertex.second >= 0);
  row.reserve(std::max(first.size(), second.size()));
  auto a = first.begin();
  auto b = second.begin();
  while (a != first.end() || b != second.end()) {
    const bool from_first = a != first.end() && (b == second.end() || a->first <= b->first);
    const int column = from_first ? a->first : b->first;
    Expression sum = from_first ? through_first((a++)->second) : Expression();
    if (b != second.end() && b->first == column) {
      sum = plus(sum, through_second((b++)->second));
    }
    if (!is_zero(sum)) {
      row.emplace_back(column, std::move(sum));
    }
  }
  return row;
}

std::map<Symbol, int> columns_of(const std::vector<Symbol>& variables) {
  std::map<Symbol, int> columns;
  for (std::size_t i = 0; i < variables.size(); ++i) {
    columns.emplace(variables[i], static_cast<int>(i));
  }
  return columns;
}

} // namespace

std::vector<SparseEntry> jacobian(const std::vector<Expression>& functions,
                                  const std::vector<Symbol>& variables) {
  const Graph graph(functions);
  const auto columns = columns_of(variables);
  // A row is dropped after its last use; a long sum would otherwise keep one for each partial sum.
  std::vector<int> uses(graph.vertices.size());
  for (const auto& vertex : graph.vertices) {
    for (const int operand : {vertex.first, vertex.second}) {
      if (operand >= 0) {
        ++uses[operand];
      }
    }
  }
  for (const int root : graph.roots) {
    ++uses[root];
  }

  std::vector<Row> rows(graph.vertices.size());
  const Row none;
  for (std::size_t i = 0; i < rows.size(); ++i) {
    const auto& vertex = graph.vertices[i];
    if (vertex.operation == Operation::symbol) {
      if (const auto found = columns.find(vertex.expression.node().symbol);
          found != columns.end()) {
        rows[i].emplace_back(found->second, 1);
      }
    } else if (vertex.first >= 0) {
      rows[i] = chain(vertex, rows[vertex.first], vertex.second >= 0 ? rows[vertex.second] : none);
    }
    for (const int operand : {vertex.first, vertex.second}) {
      if (operand >= 0 && --uses[operand] == 0) {
        rows[operand] = Row();
      }
    }
  }

  std::vector<SparseEntry> entries;
  for (std::size_t row = 0; row < functions.size(); ++row) {
    for (const auto& [column, value] : rows[graph.roots[row]]) {
      entries.push_back({static_cast<int>(row), column, value});
    }
  }
  return entries;
}

std::vector<Expression> gradient(const Expression& function, const std::vector<Symbol>& variables) {
  const Graph graph({function});
  const auto columns = columns_of(variables);
  std::vector<Expression> adjoints(graph.vertices.size());
  std::vector<Expression> result(variables.size());
  std::vector<bool> within_branch(adjoints.size());
  adjoints[graph.roots[0]] = 1;
  for (auto i = static_cast<int>(adjoints.size()) - 1; i >= 0; --i) {
    const auto& vertex = graph.vertices[i];
    if (vertex.operation == Operation::symbol) {
      if (const auto found = columns.find(vertex.expression.node().symbol);
          found != columns.end()) {
        result[found->second] = adjoints[i];
      }
    }
    for (const bool by_second : {false, true}) {
      const int operand = by_second ? vertex.second : vertex.first;
      if (operand >= 0 && graph.vertices[operand].operation != Operation::constant) {
        const Link link(vertex.expression, by_second, within_branch[i]);
        adjoints[operand] = plus(adjoints[operand], link(adjoints[i]));
        if (within_branch[i] || opens_branch(vertex.expression.node())) {
          within_branch[operand] = true;
        }
      }
    }
  }
  return result;
}

std::vector<SparseEntry> hessian(const Expression& function, const std::vector<Symbol>& variables) {
  auto entries = jacobian(gradient(function, variables), variables);
  std::erase_if(entries, [](const SparseEntry& entry) { return entry.column > entry.row; });
  return entries;
}

} // namespace ocbench
