#include <cmath>

#include <fmt/format.h>
#include <gtest/gtest.h>

#include <ocbench/solve.hpp>

#include "testing/answers.hpp"

namespace ocbench {
namespace {

using testing::mentions;
using testing::problem_with;
using testing::sampled;

/// x = 1 is held against x' = growth * x + u, by a control that is off by `error`.
Judgement judge_balance(const std::string& growth, const std::function<double(double)>& rate,
                        double error, int intervals = 400) {
  const Problem problem = problem_with("x = { rate = \"(" + growth + ")*x + u\", initial = 1 }");
  return judge(problem,
               sampled(
                   1, intervals, [&](double t) { return error - rate(t); },
                   [](double) { return Vector{1}; }),
               1e-6);
}

TEST(Restarts, ReplaysUnstableDynamicsInPieces) {
  const auto rate = [](double) { return 40.0; };
  const Judgement honest = judge_balance("40", rate, 1e-9);
  EXPECT_EQ(honest.verdict, Verdict::feasible);
  EXPECT_EQ(honest.replay_pieces, std::ceil(40 / std::log(100)));
  EXPECT_TRUE(mentions(honest.note, "9 pieces")) << honest.note;
  EXPECT_NEAR(*honest.cost, 1600, 1e-6);

  const Judgement wrong = judge_balance("40", rate, 1e-5);
  EXPECT_EQ(wrong.verdict, Verdict::infeasible);
  EXPECT_NEAR(*wrong.constraint_error, 1e-5 * 99 / 40, 1e-6);
}

TEST(Restarts, CutsOnlyWhenTheWholeReplayFailsAndTheDynamicsAreUnstable) {
  EXPECT_EQ(judge_balance(
                "12", [](double) { return 12.0; }, 1e-13)
                .replay_pieces,
            1);
  const Judgement mild = judge_balance(
      "9", [](double) { return 9.0; }, 1e-8);
  EXPECT_EQ(mild.verdict, Verdict::infeasible);
  EXPECT_EQ(mild.replay_pieces, 1);
}

TEST(Restarts, SeesGrowthThatFollowsDecay) {
  const Judgement judgement = judge_balance(
      "240*(t - 0.5)", [](double t) { return 240 * (t - 0.5); }, 1e-9);
  EXPECT_EQ(judgement.verdict, Verdict::feasible);
  EXPECT_GE(judgement.replay_pieces, 7);
}

const char* const balanced_cart = R"x(th = { rate = "w", initial = 0, final = 0 }
    w = { rate = "100*sin(th) - 10*u*cos(th)", initial = 0, final = 0 }
    x = { rate = "v", initial = 0, final = 1 }
    v = { rate = "u", initial = 0, final = 0 })x";

double nothing(double /*time*/) { return 0; }

TEST(Restarts, DoNotCarryACartThatHasNoForce) {
  const auto glide = sampled(60, 600, nothing, [](double t) { return Vector{0, 0, t / 60, 0}; });
  const Judgement judgement = judge(problem_with(balanced_cart, "", 60), glide, 1e-2);
  EXPECT_EQ(judgement.verdict, Verdict::infeasible);
  EXPECT_GT(judgement.replay_pieces, 100);
  EXPECT_NEAR(judgement.worst_miss.value_or(0), 1, 1e-3);
}

TEST(Restarts, PassATrueAnswerForThatCart) {
  const Record record =
      solve(problem_with(balanced_cart, "", 20), "riccati", {.tolerance = 1e-4}).record;
  EXPECT_EQ(record.judgement.verdict, Verdict::feasible);
  EXPECT_GT(record.judgement.replay_pieces, 30);
}

TEST(Restarts, DoNotMoveANeutralStateWhetherOrNotTheUnstableOneDrivesIt) {
  for (const std::string rate : {"0", "500*x", "x"}) {
    const Problem problem = problem_with(R"(x = { rate = "500*x + u", initial = 0, final = 0 }
        y = { initial = 0, final = 1, rate = ")" +
                                             rate + "\" }",
                                         "", 2);
    const auto drift = sampled(2, 400, nothing, [](double t) { return Vector{0, t / 2}; });
    const Judgement judgement = judge(problem, drift, 1e-2);
    EXPECT_EQ(judgement.verdict, Verdict::infeasible) << rate;
    EXPECT_GT(judgement.worst_miss.value_or(0), 0.9) << rate;
  }
}

TEST(Restarts, DoNotAmplifyASmallErrorInANeutralDirection) {
  // The unstable direction is (1, 0) and the neutral one (-1, 1), so they are not perpendicular.
  const Problem problem = problem_with(R"x(x = { rate = "40*(x + y) - u", initial = 0 }
                                           y = { rate = "1", initial = 0 })x");
  const auto answer = sampled(
      1, 200, [](double t) { return 40 * t; },
      [](double t) {
        return Vector{-5e-5 * t, t + 5e-5 * t};
      });
  Problem exact = problem;
  exact.states[0].scale = 2;
  const Judgement judgement = judge(exact, answer, 1e-4);
  EXPECT_EQ(judgement.verdict, Verdict::feasible) << *judgement.constraint_error;
  EXPECT_GT(judgement.replay_pieces, 5);
}

TEST(Restarts, FollowMoreUnstableStatesThanTheFirstProbes) {
  std::string states;
  for (int i = 0; i < 12; ++i) {
    states += fmt::format("x{0} = {{ initial = 1, rate = \"{1}*(x{0} - u)\" }}\n", i, 30 + i);
  }
  const auto held = sampled(
      1, 100, [](double) { return 1 + 1e-10; }, [](double) { return Vector(12, 1); });
  EXPECT_EQ(judge(problem_with(states), held, 1e-6).verdict, Verdict::feasible);
}

TEST(Restarts, UseOnlyTheRowsThatGiveEveryState) {
  auto held = sampled(
      1, 400, [](double) { return -40 + 1e-9; }, [](double) { return Vector{1}; });
  for (int row = 1; row < held.rows(); row += 2) {
    held.states[row][0] = std::nan("");
  }
  EXPECT_EQ(judge(problem_with(R"(x = { rate = "40*x + u", initial = 1 })"), held, 1e-6).verdict,
            Verdict::feasible);
}

} // namespace
} // namespace ocbench
