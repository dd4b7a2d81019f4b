#include "model/diagnosis.hpp"

#include <gtest/gtest.h>

#include "model/guess.hpp"

namespace ocbench {
namespace {

/// At the guess, x runs from 1 to 0 and u is 0.
std::string diagnosis(const std::string& rate, int order, const std::string& rest = "") {
  const Problem problem = parse_problem(
      "time.final = 2\ncontrols.u = {}\nstates.x = { initial = 1, final = 0, rate = \"" + rate +
      "\" }\n" + rest);
  return find_non_finite(problem, guessed_trajectory(problem, {0, 1, 2}), order).value_or("finite");
}

TEST(Diagnosis, NamesTheKeyTheTextTheTimeAndTheValues) {
  EXPECT_EQ(diagnosis("u - x", 2), "finite");
  EXPECT_EQ(diagnosis("u + ln(x − 0.75)", 2),
            "states.x.rate = \"u + ln(x − 0.75)\" is NaN at t = 1, where x = 0.5, u = 0");
  EXPECT_EQ(diagnosis("u", 0, "constraints.path = ['x >= 0', '1/t <= 5']"),
            "constraints.path[1] = \"1/t <= 5\" is infinite at t = 0");
}

TEST(Diagnosis, LooksAtDerivativesUpToTheOrderGiven) {
  EXPECT_EQ(diagnosis("sqrt(x)", 0), "finite");
  EXPECT_EQ(diagnosis("sqrt(x)", 1),
            "the derivative of states.x.rate = \"sqrt(x)\" with respect to "
            "x is infinite at t = 2, where x = 0");
  EXPECT_EQ(diagnosis("u^1.5", 1), "finite");
  EXPECT_EQ(diagnosis("u^1.5", 2),
            "the second derivative of states.x.rate = \"u^1.5\" with respect "
            "to u is infinite at t = 0, where u = 0");
}

TEST(Diagnosis, LooksAtTerminalExpressionsOnlyAtTheEnd) {
  EXPECT_EQ(diagnosis("u", 2, "cost.terminal = 'log(1 - x)'"), "finite");
  EXPECT_EQ(diagnosis("u", 2, "cost.terminal = 'log(x)'"),
            "cost.terminal = \"log(x)\" is infinite at t = 2, where x = 0");
}

TEST(Diagnosis, PointsIntoTheDefinitionThatIsAtFault) {
  const std::string definitions = "[definitions]\nunused = '1/u'\nb = '2*a'\na = 'sqrt(x)'";
  EXPECT_EQ(diagnosis("b", 1, definitions),
            "the derivative of states.x.rate = \"b\" with respect to x is infinite at t = 2, where "
            "x = 0; it starts in definitions.a = \"sqrt(x)\"");
}

TEST(Diagnosis, BlamesAGuessThatIsNotFinite) {
  EXPECT_EQ(diagnosis("w", 1, "controls.w.guess = '1/t'"),
            "controls.w.guess = \"1/t\" is infinite at t = 0");
}

TEST(Diagnosis, PrintsTheExpressionsOfAProblemBuiltInCode) {
  Problem problem;
  problem.running_cost = 1 / problem.add_state("x", 0);
  Trajectory trajectory = guessed_trajectory(problem, {0, 1});
  EXPECT_EQ(find_non_finite(problem, trajectory, 0),
            "cost.running = \"1/x\" is infinite at t = 0, where x = 0");
  trajectory.states[0][0] = infinity;
  EXPECT_EQ(find_non_finite(problem, trajectory, 0), "x is infinite at t = 0");
}

} // namespace
} // namespace ocbench
