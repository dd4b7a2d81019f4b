// A verdict must not hang on the units, the origin, or a size that the answer chooses.

#include <cmath>

#include <gtest/gtest.h>

#include "testing/answers.hpp"
#include "testing/restatement.hpp"
#include "testing/solving.hpp"

namespace ocbench {
namespace {

using testing::problem_with;
using testing::ramp;
using testing::stepped;

Verdict verdict(const Problem& problem, const Trajectory& answer, double tolerance = 1e-4,
                const std::optional<Optimum>& optimum = {}) {
  return judge(problem, answer, tolerance, optimum).verdict;
}

/// A descent of 500 m to a planet's surface, with the target stated as `height` or in `rest`.
Problem lander(const std::string& height, const std::string& rest = "") {
  return problem_with(R"(v = { rate = "u - 9.81", initial = 0, final = 0 }
                         r = { rate = "v", initial = 6400500)" +
                          height + " }",
                      "[cost]\nrunning = \"u\"\n" + rest, 60, "{ lower = 0, upper = 20 }");
}

Trajectory descent(double metres) { return ramp(9.81 - metres / 600, 9.81 + metres / 600, 60); }

Problem double_integrator(const std::string& distance, const std::string& rest = "") {
  return problem_with(R"(v = { rate = "u", initial = 0, final = 0 }
                         x = { rate = "v", initial = 0, final = )" +
                          distance + " }",
                      rest);
}

TEST(Units, AFarOriginHidesNoMissOfAnEndValue) {
  for (const Problem& problem :
       {lander(", final = 6400000"), lander("", "[constraints]\nterminal = [\"r == 6400000\"]"),
        lander("", "[constraints]\nterminal = [\"r^2 == 6400000^2\"]")}) {
    for (const double tolerance : {1e-6, 1e-4, 1e-2}) {
      EXPECT_EQ(verdict(problem, descent(500), tolerance), Verdict::feasible);
      EXPECT_EQ(verdict(problem, descent(0), tolerance), Verdict::infeasible);
      EXPECT_EQ(verdict(problem, descent(1080), tolerance), Verdict::infeasible);
    }
  }
}

TEST(Units, AFarOriginHidesNoBrokenBoundOrPathConstraint) {
  for (const Problem& problem :
       {lander(", lower = 6400000"), lander("", "[constraints]\npath = [\"r >= 6400000\"]")}) {
    EXPECT_EQ(verdict(problem, descent(500)), Verdict::feasible);
    const Judgement crash = judge(problem, descent(600), 1e-4);
    EXPECT_EQ(crash.verdict, Verdict::infeasible);
    EXPECT_NEAR(crash.worst_miss.value_or(0), 100, 1e-4);
    EXPECT_NEAR(crash.worst_reached.value_or(0), 6399900, 1e-4);
    EXPECT_EQ(crash.worst_wanted, 6400000);
  }
}

TEST(Units, SmallUnitsHideNoMiss) {
  for (const char* text : {"5e-5", "5e-9", "5e-15"}) {
    const Problem problem = double_integrator(text);
    const double distance = std::stod(text);
    EXPECT_EQ(verdict(problem, ramp(6 * distance, -6 * distance)), Verdict::feasible) << text;
    EXPECT_EQ(verdict(problem, ramp(0, 0)), Verdict::infeasible) << text;
    // It arrives, but does not stop.
    EXPECT_EQ(verdict(problem, ramp(2 * distance, 2 * distance)), Verdict::infeasible) << text;
  }
}

TEST(Units, SmallUnitsHideNoBrokenLimitOnAControlOrParameter) {
  const char* const state = R"(x = { rate = "1e6*u", initial = 0, final = 1 })";
  const Trajectory burst = stepped({0, 0.5, 1}, {2e-6, 0});
  EXPECT_EQ(verdict(problem_with(state, "", 1, "{ upper = 2e-6 }"), burst), Verdict::feasible);
  EXPECT_EQ(verdict(problem_with(state, "", 1, "{ upper = 1.5e-6 }"), burst), Verdict::infeasible);
  EXPECT_EQ(verdict(problem_with(state, "[constraints]\npath = [\"u^2 <= 2e-12\"]"), burst),
            Verdict::infeasible);

  Trajectory answer = ramp(0, 0);
  answer.parameters = {1e-6};
  EXPECT_EQ(verdict(problem_with(R"(x = { rate = "1e6*k", initial = 0, final = 1 })",
                                 "[parameters]\nk = { upper = 5e-7 }"),
                    answer),
            Verdict::infeasible);
}

TEST(Units, AnAnswersOwnSwingHidesNoMiss) {
  for (const double swing : {1e5, 1e9}) {
    const Trajectory answer = stepped({0, 1, 2}, {swing, -swing - 5});
    for (const auto& [state, rest] :
         {std::pair{"final = 1", ""}, std::pair{"lower = -1", ""},
          std::pair{"guess = 0", "[constraints]\nterminal = [\"x == 1\"]"},
          std::pair{"guess = 0", "[constraints]\npath = [\"x >= -1\"]"}}) {
      const Problem problem =
          problem_with(std::string("x = { rate = \"u\", initial = 0, ") + state + " }", rest, 2);
      EXPECT_EQ(verdict(problem, answer), Verdict::infeasible) << state << rest << swing;
    }
  }
}

TEST(Units, NeitherASmallNorAShiftedCostHidesWaste) {
  const Trajectory waste = stepped({0, 0.2, 0.4, 1}, {25, -25, 0});
  for (const auto& [cost, optimum] :
       {std::pair{"running = \"1e-7*u^2\"", 1.2e-6}, std::pair{"running = \"u^2 + 1e7\"", 1e7 + 12},
        std::pair{"running = \"u^2\"\nterminal = \"x + 1e7\"", 1e7 + 13}}) {
    const Problem problem = double_integrator("1", std::string("[cost]\n") + cost);
    EXPECT_EQ(verdict(problem, ramp(6, -6), 1e-6, Optimum{optimum}), Verdict::optimal) << cost;
    EXPECT_EQ(verdict(problem, waste, 1e-4, Optimum{optimum}), Verdict::feasible) << cost;
  }
}

TEST(Units, NoiseInAStateAtRestOrInACostOfZeroIsNoMiss) {
  const Problem problem = problem_with(R"(x = { rate = "1", initial = 0, final = 1 }
                                          y = { rate = "w", initial = 0, final = 0, lower = 0 }
                                          w = { rate = "u", initial = 0, final = 0 })");
  EXPECT_EQ(verdict(problem, ramp(-1e-8, -3e-8), 1e-6, Optimum{0}), Verdict::optimal);
}

TEST(Units, EndValuesThatDifferByRoundOffAreTheSame) {
  const Problem problem = problem_with(R"x(x = { rate = "u", initial = 0, final = "sin(pi)" })x");
  EXPECT_EQ(verdict(problem, ramp(1, -1 + 1e-11), 1e-6), Verdict::feasible);
}

TEST(Units, AStatedScaleIsNeverUndercut) {
  EXPECT_EQ(verdict(lander(", final = 6400000, scale = 1e6"), descent(450)), Verdict::feasible);
}

class Restated : public ::testing::TestWithParam<const char*> {};

TEST_P(Restated, ARightAnswerStaysRightAndAWrongOneWrong) {
  const Problem problem = reference_problem(GetParam());
  const Optimum optimum = built_in_optima().at(GetParam());
  const Trajectory right =
      testing::solve_catalogue(GetParam(), "riccati", 1e-7).solution.trajectory;
  Trajectory wrong = right;
  wrong.states = {};
  for (double& control : wrong.controls) {
    control *= 0.3;
  }
  const Judgement original = judge(problem, wrong, 1e-4, optimum);
  ASSERT_TRUE(original.constraint_error.value_or(1) > 0.03 || original.cost_error > 0.03);

  for (std::uint32_t seed = 0; seed < 6; ++seed) {
    const testing::Restatement restated(problem, seed, {.offset = seed % 2 == 0 ? 0 : 1e4});
    const Optimum moved{restated.cost(optimum.cost), restated.cost_factor() * optimum.uncertainty};
    const Judgement good = judge(restated.problem(), restated(right), 1e-4, moved);
    EXPECT_EQ(good.verdict, Verdict::optimal) << seed << ": " << good.worst_constraint;
    EXPECT_EQ(verdict(restated.problem(), restated(wrong), 1e-4, moved), original.verdict) << seed;
  }
}

INSTANTIATE_TEST_SUITE_P(Catalogue, Restated,
                         ::testing::Values("bullock-b", "bullock-c", "bullock-d", "kao-7-1",
                                           "kao-7-2", "kao-7-4", "edge-6-2", "edge-6-3",
                                           "burachik-pho-2", "burachik-psm-1", "robot-arm"));

} // namespace
} // namespace ocbench
