#include "optimality/convexity.hpp"

#include <algorithm>
#include <cmath>
#include <random>

#include <gtest/gtest.h>

#include "expression/calculus.hpp"
#include "expression/graph.hpp"
#include "optimality/shape.hpp"
#include "testing/answers.hpp"

namespace ocbench::optimality {
namespace {

using testing::problem_with;

const char* const two_states = R"x(x = { rate = "y", initial = 1 }
                                   y = { rate = "u*cos(t)", initial = 1, lower = 0 })x";

bool is_convex(const std::string& rest, const std::string& states = two_states) {
  return !why_not_convex(normal_form(problem_with(states, rest)));
}

std::string running(const std::string& cost) { return "[cost]\nrunning = \"" + cost + "\"\n"; }

TEST(Convexity, IsProvedByCompositionAndDefiniteness) {
  for (const char* cost : {"x^2 + x*u + u^2", "(x - u)*(x - u)", "x^2 - 2*x*u + u^2",
                           "exp(-t)*(x^2 + x*y + y^2)", "abs(u) + max(x, 0)^2",
                           "exp(x^2 + u) - log(y)", "1/y + y^3 - sqrt(y)", "sqrt(1 + u^2 + x^2)",
                           "hypot(x, u)", "sin(t)*x + t*u^4", "3*x^2 - x^2 + x*u + cosh(y) + u^2",
                           "if(t < 0.5, u^2, x^2)", "(x - sin(t))^2 + x*u + u^2", "2^x"}) {
    EXPECT_TRUE(is_convex(running(cost))) << cost;
  }
}

TEST(Convexity, IsNeverGuessed) {
  for (const char* cost :
       {"x*u", "x^2 + 2.001*x*u + u^2", "u^2 - 1e-9*x^2", "x^3", "1/x", "sin(9*t)*u^2", "sqrt(y)",
        "(x^2 - 1)^2", "abs(x^2 - 1)", "min(x^2, u^2)", "exp(-x^2)", "if(x < 0, x^2, 1)",
        "sqrt(x^2 - 1)", "(x^2 - 1)^1.5", "(t - 0.5)*u^2", "log(1 + x^2)", "x^2*u^2"}) {
    EXPECT_FALSE(is_convex(running(cost))) << cost;
  }
}

TEST(Convexity, FollowsTheSenseAndEachKindOfConstraint) {
  EXPECT_TRUE(is_convex(running("log(y) - u^2") + "sense = \"maximize\""));
  EXPECT_FALSE(is_convex(running("u^2") + "sense = \"maximize\""));
  for (const auto& [relation, convex] :
       {std::pair{R"(path = ["x^2 + u^2 <= 4"])", true},
        std::pair{R"(path = ["x^2 + u^2 >= 1"])", false},
        std::pair{R"(path = ["x^2 + u^2 == 1"])", false},
        std::pair{R"(terminal = ["x + y == 1"])", true},
        std::pair{R"x(terminal = ["integral(u^2) <= 1", "x == initial(y)"])x", true},
        std::pair{R"x(terminal = ["integral(u^2) == 1"])x", false},
        std::pair{R"x(terminal = ["at(0.5, x)*x <= 1"])x", false}}) {
    EXPECT_EQ(is_convex(std::string("[constraints]\n") + relation), convex) << relation;
  }
}

TEST(Convexity, NeedsLinearDynamicsButForAStateThatOnlyAddsUp) {
  const std::string summing =
      "x = { rate = \"u\", initial = 1 }\nz = { rate = \"x^2\", initial = 0 }";
  EXPECT_TRUE(is_convex("[cost]\nterminal = \"z\"", summing));
  EXPECT_FALSE(is_convex("[cost]\nterminal = \"-z\"", summing));
  EXPECT_FALSE(is_convex("[cost]\nterminal = \"(z - 1)^2\"", summing));
  EXPECT_FALSE(is_convex("", R"(x = { rate = "x^2 + u", initial = 1 })"));
  EXPECT_FALSE(is_convex("", R"(x = { rate = "x*u", initial = 1 })"));
}

Expression random_formula(std::mt19937& random, int depth) {
  const auto part = [&] { return random_formula(random, depth - 1); };
  if (depth == 0) {
    return random() % 3 == 0 ? static_cast<double>(random() % 7) / 2 - 1.25
                             : Expression::state(static_cast<int>(random() % 2));
  }
  Expression a = part();
  switch (random() % 11) {
  case 0:
    return a + part();
  case 1:
    return a - part();
  case 2:
    return a * part();
  case 3:
    return a / part();
  case 4:
    return max(a, part());
  case 5:
    return min(a, part());
  case 6:
    return pow(a, static_cast<double>(random() % 13) / 2 - 2);
  case 7:
    return abs(a);
  case 8:
    return exp(a);
  case 9:
    return log(a);
  default:
    return a;
  }
}

TEST(Convexity, WhatIsProvedHoldsAtEveryMidpoint) {
  std::mt19937 random(7);
  int curved = 0;
  for (int trial = 0; trial < 1500; ++trial) {
    const Expression formula = random_formula(random, 1 + trial % 3);
    const Shape shape = shapes_of({formula}, [](Symbol symbol) {
      return Shape{.varies = true, .low = symbol.index == 0 ? -infinity : 0};
    })[0];
    curved += shape.convex != shape.concave ? 1 : 0;
    for (int pair = 0; pair < 10 && (shape.convex || shape.concave); ++pair) {
      const auto draw = [&](double low) { return low + (2 - low) * (random() / 4294967296.0); };
      const Vector a{draw(-2), draw(0)};
      const Vector b{draw(-2), draw(0)};
      const auto at = [&](double part) {
        return evaluate({formula},
                        [&](Symbol s) { return std::lerp(a[s.index], b[s.index], part); })[0];
      };
      const double chord = (at(0) + at(1)) / 2;
      // max and min hide the NaN of an argument that has left its domain.
      const Graph graph({formula});
      const auto defined = [&](const Vector& point) {
        return std::all_of(
            graph.vertices.begin(), graph.vertices.end(), [&](const Graph::Vertex& vertex) {
              return std::isfinite(
                  evaluate({vertex.expression}, [&](Symbol s) { return point[s.index]; })[0]);
            });
      };
      const double slack = 1e-9 * (1 + std::abs(chord));
      if ((shape.convex && !(at(0.5) <= chord + slack)) ||
          (shape.concave && !(at(0.5) >= chord - slack))) {
        EXPECT_FALSE(defined(a) && defined(b)) << "trial " << trial;
      }
    }
  }
  EXPECT_GT(curved, 200);
}

} // namespace
} // namespace ocbench::optimality
