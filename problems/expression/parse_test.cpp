#include "expression/parse.hpp"

#include <cmath>
#include <numbers>

#include "expression/calculus.hpp"
#include "expression/graph.hpp"
#include "expression/print.hpp"
#include "testing/errors.hpp"
#include "testing/random_expression.hpp"

namespace ocbench {
namespace {

class Parse : public ::testing::Test {
protected:
  Parse() {
    scope.define("x", x);
    scope.define("θ", problem.add_state("θ"));
    scope.define("μ₁", problem.add_control("μ₁"));
  }

  /// At x = 3, θ = 4, μ₁ = 5 and t = 7.
  double value(const std::string& text) const {
    return evaluate({parse_expression(text, scope)}, [](Symbol symbol) {
      return symbol.kind == SymbolKind::state ? 3.0 + symbol.index
                                              : (symbol.kind == SymbolKind::time ? 7 : 5);
    })[0];
  }

  /// "POSITION: cause"
  std::string mistake(const std::string& text, bool relation = false) const {
    try {
      relation ? void(parse_relations(text, scope)) : void(parse_expression(text, scope));
    } catch (const ExpressionError& error) {
      return "at " + std::to_string(error.position) + ": " + error.what();
    }
    return "no error";
  }

  /// Prints the problem's definitions, and parses each in terms of those before it.
  void define_from_print() {
    const Printer printer(problem);
    for (const Definition& definition : problem.definitions) {
      scope.define(definition.name, parse_expression(printer.text(definition.value), scope));
    }
  }

  static bool same(const Expression& a, const Expression& b) {
    const Graph graph({a, b});
    return graph.roots[0] == graph.roots[1];
  }

  Problem problem;
  Expression x = problem.add_state("x");
  Scope scope;
};

TEST_F(Parse, FollowsThePrecedenceOfMathematics) {
  const std::pair<const char*, double> cases[] = {
      {"1 + 2*x", 7},   {"10 - x - 2", 5}, {"36/x/2", 6},    {"12/x*2", 8},    {"-x^2", -9},
      {"(-x)^2", 9},    {"2^x^2", 512},    {"2**x**2", 512}, {"θ^-2", 0.0625}, {"2^-x*8", 1},
      {"2*-x", -6},     {"x - -x", 6},     {"+x", 3},        {"-2^2", -4},     {"t", 7},
      {".5 + 2.", 2.5}, {"1e-3", 0.001},   {"1.5E+2", 150},  {"1/2", 0.5},     {" x\n\t+ 1\n", 4},
  };
  for (const auto& [text, expected] : cases) {
    EXPECT_DOUBLE_EQ(value(text), expected) << text;
  }
}

TEST_F(Parse, KnowsEveryFunction) {
  const std::pair<const char*, double> cases[] = {
      {"sin(x)", std::sin(3)},
      {"cos(x)", std::cos(3)},
      {"tan(x)", std::tan(3)},
      {"asin(x/4)", std::asin(0.75)},
      {"acos(x/4)", std::acos(0.75)},
      {"atan(x)", std::atan(3)},
      {"sinh(x)", std::sinh(3)},
      {"cosh(x)", std::cosh(3)},
      {"tanh(x)", std::tanh(3)},
      {"exp(x)", std::exp(3)},
      {"log(x)", std::log(3)},
      {"ln(x)", std::log(3)},
      {"arctan(x)", std::atan(3)},
      {"atan2(x, -θ)", std::atan2(3, -4)},
      {"sqrt (θ)", 2},
      {"abs(-x)", 3},
      {"min(θ, x)", 3},
      {"max(x, θ, t)", 7},
  };
  for (const auto& [text, expected] : cases) {
    EXPECT_DOUBLE_EQ(value(text), expected) << text;
  }
}

TEST_F(Parse, ReadsWhatIsPastedFromAPaper) {
  const std::pair<const char*, double> cases[] = {
      {"θ − x", 1},          {"θ – x", 1},
      {"2×x·θ⋅2", 48},       {"12÷x", 4},
      {"−x²", -9},           {"2*x³", 54},
      {"(x + 1)²", 16},      {"θ⁻¹", 0.25},
      {"2¹⁰", 1024},         {"1e−3", 0.001},
      {"5×10⁻¹", 0.5},       {"x\u00A0+\u202F1", 4},
      {"\u00B5₁ + 𝑥*𝜃", 17}, {"π", std::numbers::pi},
  };
  for (const auto& [text, expected] : cases) {
    EXPECT_DOUBLE_EQ(value(text), expected) << text;
  }
}

TEST_F(Parse, AMistakeHasAPlaceACauseAndARemedy) {
  const std::pair<const char*, const char*> cases[] = {
      {"2x", "at 1…'2*x'"},
      {"θ + 2π", "at 5…'2*π'"},
      {"2(x + 1)", "at 1…'2*(...)'"},
      {"(x)(x)", "at 3…'(...)*(...)'"},
      {"x θ", "at 2…'x*θ'"},
      {"xθ", "at 0…write x*θ"},
      {"x(t)", "at 0…not a function…x alone"},
      {"1 + X", "at 4: unknown name 'X'; did you mean 'x'?"},
      {"sine(x)", "at 0: unknown function…'sin"},
      {"pow(x, 2)", "a^b"},
      {"sin²(x)", "sin(x)^2"},
      {"e^x", "exp(x)"},
      {"sin(x, 2)", "takes 1 argument, not 2"},
      {"atan2(x)", "takes 2 arguments, not 1"},
      {"min(x)", "2 or more"},
      {"2*(x + 1", "at 2…never closed"},
      {"x + 1)", "at 5…closes nothing"},
      {"x +", "at 3…must follow '+'"},
      {"x * * 2", "at 4…must follow '*'"},
      {" ", "empty"},
      {"1,5*x", "at 1…with a point"},
      {"1.5.2", "at 3…one decimal point"},
      {"1e999", "at 0…range"},
      {"x.^2", "at 1…without a dot"},
      {"|x|", "abs(x)"},
      {"x²^3", "needs parentheses"},
      {"x¹·⁵", "x^1.5"},
      {"x = 1", "at 2…only the value"},
      {"x ± 1", "at 2…U+00B1"},
      {"system(x); x", "unexpected ';'"},
  };
  for (const auto& [text, expected] : cases) {
    EXPECT_TRUE(testing::says(mistake(text), expected)) << text;
  }
}

TEST_F(Parse, ReadsEveryFormOfARelation) {
  const std::pair<const char*, const char*> cases[] = {
      {"x == 1", "x == 1;"},
      {"x=1", "x == 1;"},
      {"x ≤ θ", "x <= θ;"},
      {"x ≥ −1", "x >= -1;"},
      {"0 <= 2*x <= θ", "0 <= 2*x;2*x <= θ;"},
      {"1 ⩾ x ⩾ 0", "1 >= x;x >= 0;"},
  };
  for (const auto& [text, expected] : cases) {
    std::string printed;
    for (const WrittenRelation& written : parse_relations(text, scope)) {
      printed += to_text(written.relation, problem) + ";";
    }
    EXPECT_EQ(printed, expected);
  }
  EXPECT_EQ(parse_relations("0 ≤ x² ≤ 1", scope)[1].text, "x² ≤ 1");
  EXPECT_TRUE(testing::says(mistake("x < 1", true), "at 2…'<='"));
  EXPECT_TRUE(testing::says(mistake("x => 1", true), "at 2…'>='"));
  EXPECT_TRUE(testing::says(mistake("x - 1", true), "needs a comparison"));
  EXPECT_TRUE(testing::says(mistake("0 <= x >= 1", true), "at 7…one way"));
}

TEST_F(Parse, LimitsNestingAndNotLength) {
  const auto nested = [](int depth) {
    return std::string(depth, '(') + "x" + std::string(depth, ')');
  };
  EXPECT_EQ(value(nested(most_nesting)), 3);
  EXPECT_TRUE(testing::says(mistake(nested(most_nesting + 1)), "limit of 500"));
  EXPECT_TRUE(testing::says(mistake(std::string(100'000, '-') + "x"), "limit of 500"));
  std::string sum = "x";
  for (int i = 1; i < 50'000; ++i) {
    sum += " + x";
  }
  EXPECT_EQ(value(sum), 150'000);
  EXPECT_EQ(to_text(parse_expression(sum, scope), problem), sum);
}

TEST_F(Parse, PrintsOnlyTheParenthesesThatAreNeeded) {
  for (const char* text : {"x - (θ - t)", "x + (θ + t)", "x/(θ*t)", "-(x*θ)", "-x*θ", "-x^2",
                           "(-2)^x", "(x^θ)^t", "x^θ^t", "x^-2", "x*-θ", "x^(θ/2)",
                           "0.1*x + 1e-300", "max(x + 1, -θ)^2", "x + (1/0)", "x*(0/0)"}) {
    EXPECT_EQ(to_text(parse_expression(text, scope), problem), text);
  }
}

TEST_F(Parse, ARandomExpressionPrintedAndParsedIsTheSame) {
  std::vector<Symbol> variables = symbols(SymbolKind::state, 2);
  variables.insert(variables.end(), {Symbol{SymbolKind::control, 0}, Symbol{}});
  for (unsigned seed = 0; seed < 100; ++seed) {
    std::mt19937 random(seed);
    problem.definitions.clear();
    problem.path.clear();
    for (const Expression& expression : testing::random_expressions(random, variables, 30)) {
      problem.path.push_back({expression});
    }
    name_shared_subexpressions(problem);
    define_from_print();
    for (const Relation& relation : problem.path) {
      const std::string text = to_text(relation.left, problem);
      ASSERT_TRUE(same(parse_expression(text, scope), relation.left)) << seed << ": " << text;
    }
  }
}

TEST_F(Parse, PrintsDefinitionsByNameAndEachInTermsOfEarlierOnes) {
  const Expression square = x * x;
  problem.definitions = {{"minus", -square}, {"square", square}, {"alias", x}};
  EXPECT_EQ(to_text(square + x, problem), "square + x");
  EXPECT_EQ(to_text(Relation{square, Comparison::at_most, 1}, problem), "square <= 1");
  EXPECT_EQ(to_text(problem.definitions[0].value, problem), "-(x*x)");
  EXPECT_EQ(to_text(square, problem), "x*x");
}

TEST_F(Parse, SharingWithoutNamesDoesNotExplodeInPrint) {
  Expression doubled = x;
  for (int i = 0; i < 1000; ++i) {
    doubled = sin(doubled) + doubled;
  }
  EXPECT_LT(to_text(doubled, problem).size(), 1'000'000);
  problem.running_cost = doubled;
  name_shared_subexpressions(problem);
  EXPECT_EQ(to_text(doubled, problem), "sin(_999) + _999");
  define_from_print();
  EXPECT_TRUE(same(parse_expression(to_text(doubled, problem), scope), doubled));
}

} // namespace
} // namespace ocbench
