#include <ocbench/functions.hpp>

#include <cmath>

#include <gtest/gtest.h>

#include "expression/calculus.hpp"
#include "expression/function.hpp"
#include "expression/parse.hpp"
#include "expression/print.hpp"

namespace ocbench {
namespace {

Expression in_x(std::string_view text) {
  Scope scope;
  scope.define("x", Expression::state(0));
  return parse_expression(text, scope);
}

/// The value and two derivatives, which must be the same by every route and in every backend.
Vector jet_at(std::string_view text, double x) {
  const auto variables = symbols(SymbolKind::state, 1);
  const Expression f = in_x(text);
  const auto only = [](const std::vector<SparseEntry>& entries) {
    return entries.empty() ? Expression() : entries[0].value;
  };
  const Expression reverse = gradient(f, variables)[0];
  const std::vector outputs{f, reverse, only(hessian(f, variables)), only(jacobian({f}, variables)),
                            gradient(reverse, variables)[0]};
  const Vector exact = evaluate(outputs, [&](Symbol) { return x; });
  for (const Backend backend : {Backend::fastest, Backend::interpreter}) {
    Matrix found(5, 5);
    Function(variables, outputs, backend).evaluate_many(5, &x, 0, found.data(), 5);
    for (std::size_t i = 0; i < found.size(); ++i) {
      const double wanted = exact[i % 5 < 3 ? i % 5 : i % 5 - 2];
      if (std::isnan(exact[0])) {
        EXPECT_TRUE(i % 5 != 0 || std::isnan(found.data()[i])) << text;
      } else {
        EXPECT_NEAR(found.data()[i], wanted, 1e-13 * (1 + std::abs(wanted))) << text << " " << i;
      }
    }
  }
  return {exact[0], exact[1], exact[2]};
}

TEST(Functions, HaveTheirValues) {
  const std::tuple<const char*, double, double> cases[] = {
      {"sign(x)", -3, -1},          {"sign(x)", 0, 0},
      {"floor(x)", -0.5, -1},       {"ceil(x)", -1.5, -1},
      {"mod(x, 3)", -1, 2},         {"mod(x, -3)", 1, -2},
      {"mod(x, 49)", 49, 0},        {"hypot(x, 4)", 3, 5},
      {"floor(log10(x))", 1000, 3}, {"erf(x)", 0.5, 0.5204998778130465},
      {"asinh(sinh(x))", 2, 2},     {"acosh(cosh(x))", 2, 2},
      {"atanh(tanh(x))", 0.5, 0.5}, {"if(x < 1, 2, 3)", 1, 3},
      {"if(x <= 1, 2, 3)", 1, 2},   {"if(x > 1, 2, 3)", 1, 3},
      {"if(x >= 1, 2, 3)", 1, 2},   {"if(1 < 2, x, 1/0)", 4, 4},
  };
  for (const auto& [text, x, wanted] : cases) {
    EXPECT_NEAR(jet_at(text, x)[0], wanted, 1e-14) << text;
  }
}

TEST(Functions, HaveTheDerivativesThatDifferencesShow) {
  for (const char* text : {"log10(x)", "erf(x)", "asinh(x)", "acosh(1 + x)", "atanh(x)",
                           "hypot(x, x^2)", "mod(7*x, 1 + x)*x", "x^2*sign(x)*ceil(x)"}) {
    const double step = 1e-5;
    const Vector before = jet_at(text, 0.6 - step);
    const Vector after = jet_at(text, 0.6 + step);
    for (const int order : {1, 2}) {
      EXPECT_NEAR(jet_at(text, 0.6)[order], (after[order - 1] - before[order - 1]) / (2 * step),
                  1e-7)
          << text;
    }
  }
}

TEST(Functions, TheBranchThatIsNotTakenHasNoEffect) {
  for (const char* text :
       {"if(x > 0, sqrt(x), x^3)", "if(x <= 0, x^3, exp(log(x)*sqrt(x))/(x + 2))",
        "x*if(x > 0, if(log(x) < 1, 1/(x + 2), max(x, sqrt(x))), x^2)",
        "if(x > 0, x^x, 0) + if(x > 0, 0, x^3)"}) {
    EXPECT_EQ(jet_at(text, -2), (Vector{-8, 12, -12})) << text;
  }
}

TEST(Functions, AConditionHidesNoNaN) {
  for (const char* text : {"if(sqrt(x) < 1, 2, 3)", "if(1 <= sqrt(x), 0, 3)", "sign(sqrt(x))",
                           "floor(sqrt(x))", "if(x < 0, sqrt(x), 1)"}) {
    EXPECT_TRUE(std::isnan(jet_at(text, -1)[0])) << text;
  }
}

TEST(Functions, ArePrintedAsTheyAreWritten) {
  Problem problem;
  problem.add_state("x");
  for (const char* text :
       {"2*if(x < t, x + 1, if(x >= 2, 0, t))^2", "if(x > 1, x, 0)", "3*mod(t, 24)",
        "at(0.75, x^2) - initial(x) + integral(1)", "sign(x)*ceil(erf(x))"}) {
    EXPECT_EQ(to_text(in_x(text), problem), text);
  }
}

} // namespace
} // namespace ocbench
