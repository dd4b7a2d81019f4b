#include "expression/calculus.hpp"

#include <algorithm>
#include <cmath>

#include <gtest/gtest.h>

#include "expression/function.hpp"
#include "expression/graph.hpp"
#include "testing/random_expression.hpp"

namespace ocbench {
namespace {

const Expression x = Expression::state(0);
const Expression y = Expression::state(1);

double value_at(const Expression& expression, const Vector& point) {
  return evaluate({expression}, [&](Symbol symbol) { return point[symbol.index]; })[0];
}

double difference(const Expression& expression, Vector point, int variable) {
  constexpr double step = 1e-6;
  point[variable] += step;
  const double ahead = value_at(expression, point);
  point[variable] -= 2 * step;
  return (ahead - value_at(expression, point)) / (2 * step);
}

Expression entry_of(const std::vector<SparseEntry>& entries, int row, int column) {
  const auto found = std::find_if(entries.begin(), entries.end(), [&](const SparseEntry& entry) {
    return entry.row == row && entry.column == column;
  });
  return found == entries.end() ? Expression() : found->value;
}

TEST(Derivatives, MatchFiniteDifferencesOnRandomExpressions) {
  std::mt19937 random(2);
  std::uniform_real_distribution<double> number(-1, 1);
  const auto variables = symbols(SymbolKind::state, 3);
  for (int trial = 0; trial < 300; ++trial) {
    const auto parts = testing::random_expressions(random, variables, 12);
    const Expression function = parts[11] + parts[10] * parts[9];
    const Vector point{number(random), number(random), number(random)};
    const auto forward = jacobian({function}, variables);
    const auto reverse = gradient(function, variables);
    const auto second = hessian(function, variables);
    for (int i = 0; i < 3; ++i) {
      const double slope = difference(function, point, i);
      ASSERT_NEAR(value_at(entry_of(forward, 0, i), point), slope, 1e-7 * (1 + std::abs(slope)))
          << trial;
      ASSERT_NEAR(value_at(reverse[i], point), slope, 1e-7 * (1 + std::abs(slope))) << trial;
      for (int j = 0; j <= i; ++j) {
        const double curvature = difference(entry_of(forward, 0, j), point, i);
        ASSERT_NEAR(value_at(entry_of(second, i, j), point), curvature,
                    1e-6 * (1 + std::abs(curvature)))
            << trial;
      }
    }
    // Compiling changes powers and divisions, but not the value.
    double compiled = 0;
    Function(variables, {function})(point.data(), &compiled);
    ASSERT_NEAR(compiled, value_at(function, point), 1e-13 * (1 + std::abs(compiled))) << trial;
  }
}

TEST(Derivatives, ListOnlyWhatIsNotZero) {
  const auto variables = symbols(SymbolKind::state, 3);
  EXPECT_EQ(jacobian({x * y, Expression::time()}, variables).size(), 2U);
  const auto second = hessian(x * y + Expression::state(2), variables);
  ASSERT_EQ(second.size(), 1U);
  EXPECT_EQ(second[0].row, 1);
  EXPECT_EQ(second[0].column, 0);
  EXPECT_EQ(second[0].value.constant(), 1);
}

TEST(Derivatives, IgnoreTheBranchThatIsNotTaken) {
  const auto entries = jacobian({max(1, sqrt(x))}, symbols(SymbolKind::state, 1));
  EXPECT_EQ(value_at(entries.at(0).value, {0}), 0);
}

TEST(Graph, HoldsEqualSubexpressionsOnce) {
  const Graph graph({sin(x * y) + 1, sin(Expression::state(1) * x)});
  EXPECT_EQ(graph.vertices.size(), 6U); // x, y, the product, its sine, 1 and the sum
}

TEST(Graph, GrowsInStepWithAChainThatUsesEachLinkTwice) {
  const auto size_of_derivatives = [](int links) {
    Expression chain = x;
    for (int i = 0; i < links; ++i) {
      chain = sin(chain) * cos(chain + y);
    }
    std::vector<Expression> entries;
    for (const SparseEntry& entry : hessian(chain, symbols(SymbolKind::state, 2))) {
      entries.push_back(entry.value);
    }
    return static_cast<double>(Graph(entries).vertices.size());
  };
  EXPECT_NEAR(size_of_derivatives(1000) / size_of_derivatives(100), 10, 0.5);
}

TEST(Graph, TakesAVeryLongSumWithoutRecursion) {
  Expression sum;
  for (int i = 0; i < 200'000; ++i) {
    sum = sum + x;
  }
  EXPECT_EQ(value_at(sum, {0.5}), 100'000);
}

TEST(Calculus, SubstitutesAllSymbolsAtOnce) {
  const auto swapped =
      substitute({x - 2 * y}, [](Symbol symbol) { return Expression::state(1 - symbol.index); });
  EXPECT_EQ(value_at(swapped[0], {1, 10}), 8);
}

TEST(Calculus, FindsPolynomialDegrees) {
  const Expression t = Expression::time();
  EXPECT_EQ(degrees({sin(t), sin(t) * x / 3, pow(x + y, 2) * x, 1 / x, abs(x), pow(x, 0.5)},
                    {SymbolKind::state}),
            (std::vector{0, 1, 3, not_polynomial, not_polynomial, not_polynomial}));
}

TEST(Signal, IsLinearBetweenSamplesAndConstantBeyond) {
  const Signal signal{{0, 0.1, 0.1, 2}, {1, 2, 5, 24}};
  EXPECT_EQ(signal.at(-1), 1);
  EXPECT_DOUBLE_EQ(signal.at(0.05), 1.5);
  EXPECT_EQ(signal.at(0.1), 5);
  EXPECT_DOUBLE_EQ(signal.at(1), 14);
  EXPECT_EQ(signal.at(3), 24);
}

} // namespace
} // namespace ocbench
