#include <cmath>
#include <functional>
#include <numbers>

#include <gtest/gtest.h>

#include <ocbench/referee.hpp>

#include "expression/meter.hpp"
#include "testing/answers.hpp"

namespace ocbench {
namespace {

using testing::integrator;
using testing::mentions;
using testing::problem_with;
using testing::ramp;
using testing::sampled;

TEST(Referee, WorksOutTheCostFromTheControlsAlone) {
  const Problem problem = problem_with(R"(x = { rate = "u - x", initial = 1 })",
                                       "[cost]\nrunning = \"x\"\nterminal = \"3*x\"");
  // With u = t, x = t - 1 + 2 exp(-t).
  const Judgement judgement = judge(problem, ramp(0, 1), 1e-6);
  EXPECT_EQ(judgement.verdict, Verdict::feasible);
  EXPECT_NEAR(*judgement.cost, 1.5 + 4 * std::exp(-1), 1e-13);
  EXPECT_EQ(judgement.constraint_error, 0);
}

TEST(Referee, TwoRowsAtOneTimeAreAJump) {
  Trajectory trajectory = sampled(1, 3, [](double time) { return time < 0.5 ? 1 : -2; });
  trajectory.times = {0, 0.25, 0.25, 1};
  const Judgement judgement =
      judge(problem_with(R"(x = { rate = "u", initial = 0, final = -1.25 })"), trajectory, 1e-9);
  EXPECT_EQ(judgement.verdict, Verdict::feasible);
  EXPECT_NEAR(*judgement.cost, 3.25, 1e-12);
}

TEST(Referee, CatchesStatesThatTheControlDoesNotProduce) {
  const auto trajectory = sampled(
      1, 10, [](double) { return 0.5; }, [](double time) { return Vector{time}; });
  const Judgement judgement = judge(problem_with(integrator), trajectory, 1e-4);
  EXPECT_EQ(judgement.verdict, Verdict::infeasible);
  EXPECT_NEAR(*judgement.constraint_error, 0.5, 1e-12);
  EXPECT_EQ(judgement.worst_constraint, "returned state x off its replay");
  EXPECT_EQ(judgement.worst_time, 1);
  EXPECT_EQ(judgement.replay_pieces, 1);
}

TEST(Referee, StartsFromTheProblemsInitialStateAndFromAFreeOneAsReturned) {
  const auto trajectory = sampled(
      1, 1, [](double) { return 0; }, [](double) { return Vector{0.5}; });
  const std::string cost = "[cost]\nterminal = \"x\"";
  const Judgement fixed = judge(problem_with(integrator, cost), trajectory, 1e-4);
  EXPECT_EQ(fixed.cost, 0);
  EXPECT_EQ(fixed.worst_constraint, "initial value x = 0");
  const Problem free = problem_with(R"(x = { rate = "u" })", cost);
  EXPECT_EQ(judge(free, trajectory, 1e-4).cost, 0.5);
  EXPECT_EQ(judge(free, ramp(0, 0), 1e-4).verdict, Verdict::infeasible);
}

TEST(Referee, FindsABoundBrokenOnlyBetweenRows) {
  // x = t - 1.5 t^2 peaks at 1/6, at a time that no step lands on.
  const Judgement judgement =
      judge(problem_with(R"(x = { rate = "u", initial = 0, upper = 0.1 })"), ramp(1, -2), 1e-4);
  EXPECT_EQ(judgement.verdict, Verdict::infeasible);
  EXPECT_NEAR(*judgement.constraint_error, 1.0 / 6 - 0.1, 1e-11);
  EXPECT_NEAR(*judgement.worst_time, 1.0 / 3, 1e-5);
  EXPECT_EQ(judgement.worst_constraint, "bound x <= 0.1");
}

TEST(Referee, FindsNarrowPulsesKinksAndRipplesInPathConstraints) {
  for (const char* relation :
       {"x >= 0.5*exp(-((t - 0.31234)/1e-4)^2)", "0.5 - 30*abs(t - 0.31234) <= x",
        "x >= 0.5*sin(20000*t)*exp(-(t - 0.5)^2)", "x == 2*u*(1 - u)"}) {
    const Judgement judgement =
        judge(problem_with(R"(x = { rate = "0", initial = 0 })",
                           std::string("[constraints]\npath = [\"") + relation + "\"]"),
              ramp(0, 1), 1e-4);
    EXPECT_NEAR(judgement.constraint_error.value_or(0), 0.5, 1e-6) << relation;
    EXPECT_TRUE(mentions(judgement.worst_constraint, relation)) << judgement.worst_constraint;
  }
}

TEST(Referee, DividesEachErrorByItsOwnSize) {
  const auto error = [](const std::string& states, const std::string& rest, double control) {
    return judge(problem_with(states, rest), ramp(control, control), 1e-9).constraint_error.value();
  };
  EXPECT_NEAR(error(R"(x = { rate = "u", initial = 1000, final = 1 })", "", -998), 1e-3, 1e-12);
  EXPECT_NEAR(error(R"(x = { rate = "u", initial = 0, final = 0 })", "", 0.1), 0.1, 1e-13);
  EXPECT_NEAR(error(R"(x = { rate = "u", initial = 0, final = 0, scale = 1e-3 })", "", 1e-5), 1e-2,
              1e-12);
  EXPECT_NEAR(error(integrator, "[constraints]\nterminal = [\"x >= 200\"]", 150), 0.25, 1e-12);
  EXPECT_NEAR(error(integrator, "[constraints]\nterminal = [\"x == 200\"]", 250), 0.2, 1e-12);
  EXPECT_EQ(error(integrator, "[constraints]\nterminal = [\"x <= 200\"]", 150), 0);
}

TEST(Referee, ChecksTheBoundsOfControlsAndParameters) {
  Problem problem = problem_with(integrator);
  problem.controls[0].lower = -4;
  EXPECT_NEAR(*judge(problem, ramp(10, -5), 1e-4).constraint_error, 0.1, 1e-15);

  problem.final_time = problem.add_parameter("T", 1, 0, 1.5);
  Trajectory trajectory = ramp(1, 1, 2);
  trajectory.parameters = {2};
  const Judgement judgement = judge(problem, trajectory, 1e-4);
  EXPECT_EQ(judgement.worst_constraint, "bound T <= 1.5");
  EXPECT_EQ(judgement.constraint_error, 0.25);
  EXPECT_NEAR(*judgement.cost, 2, 1e-12);
}

TEST(Referee, ComparesTheCostInTheProblemsSense) {
  Problem problem = problem_with(integrator);
  const auto against = [&](const Optimum& optimum) {
    return judge(problem, ramp(2, 2), 1e-4, optimum);
  };
  EXPECT_EQ(against({4.0003}).verdict, Verdict::optimal);
  EXPECT_EQ(against({3.999}).verdict, Verdict::feasible);
  EXPECT_EQ(against({3.999, 0.001}).verdict, Verdict::optimal);
  EXPECT_EQ(against({5}).verdict, Verdict::beats_reference);
  EXPECT_NEAR(*against({5}).cost_error, 0.2, 1e-12);
  EXPECT_EQ(against({3, 0, {3.5, 4.0001}}).local_optimum, 4.0001);
  problem.sense = Sense::maximize;
  EXPECT_EQ(against({5}).verdict, Verdict::feasible);
  EXPECT_EQ(against({3}).verdict, Verdict::beats_reference);
  problem.cost_scale = 1e5;
  EXPECT_EQ(against({3}).verdict, Verdict::optimal);
  problem.states[0].final = 0;
  EXPECT_EQ(against({4}).verdict, Verdict::infeasible);
}

TEST(Referee, RefusesMalformedTrajectoriesWithAReason) {
  const Problem problem = problem_with(integrator);
  EXPECT_EQ(judge(problem, {}, 1e-4).verdict, Verdict::none);
  const std::pair<const char*, std::function<void(Trajectory&)>> faults[] = {
      {"control u is not finite", [](Trajectory& bad) { bad.controls[1][0] = std::nan(""); }},
      {"state x is not finite", [](Trajectory& bad) { bad.states[0][0] = infinity; }},
      {"backward", [](Trajectory& bad) { bad.times[2] = 0.1; }},
      {"time in row 2", [](Trajectory& bad) { bad.times[1] = std::nan(""); }},
      {"horizon", [](Trajectory& bad) { bad.times[4] = 0.99; }},
      {"controls are not", [](Trajectory& bad) { bad.controls = Matrix(3, 1); }},
      {"states are not", [](Trajectory& bad) { bad.states = Matrix(5, 2); }},
      {"parameters", [](Trajectory& bad) { bad.parameters = {1}; }},
  };
  for (const auto& [words, spoil] : faults) {
    auto trajectory = sampled(
        1, 4, [](double) { return 1; }, [](double time) { return Vector{time}; });
    spoil(trajectory);
    const Judgement judgement = judge(problem, trajectory, 1e-4);
    EXPECT_EQ(judgement.verdict, Verdict::infeasible) << words;
    EXPECT_TRUE(mentions(judgement.note, words)) << judgement.note;
  }
}

TEST(Referee, ANaNAnywhereIsInfeasible) {
  for (const char* rest : {"[cost]\nrunning = \"sqrt(0.5 - x)\"", "[cost]\nterminal = \"log(-x)\"",
                           "[constraints]\npath = [\"sqrt(0.5 - x) <= 9\"]",
                           "[constraints]\nterminal = [\"sqrt(-x) <= 9\"]"}) {
    const Judgement judgement = judge(problem_with(integrator, rest), ramp(1, 1), 1e-4);
    EXPECT_EQ(judgement.verdict, Verdict::infeasible) << rest;
    EXPECT_FALSE(judgement.constraint_error) << rest;
    EXPECT_TRUE(mentions(judgement.note, "not finite")) << judgement.note;
  }
}

TEST(Referee, FollowsAStateToTheEdgeOfItsDomain) {
  // A tank that runs dry at t = 2, and a control that ends on the edge of its square root.
  const Problem problem = problem_with(R"x(x = { rate = "-sqrt(x)", initial = 1, lower = 0 })x",
                                       "[cost]\nrunning = \"x + sqrt(u)\"", 3);
  const Judgement judgement = judge(problem, ramp(0.1, 0, 3), 1e-6);
  EXPECT_EQ(judgement.verdict, Verdict::feasible) << judgement.note;
  EXPECT_NEAR(judgement.cost.value_or(0), 2.0 / 3 + 2 * std::sqrt(0.1), 1e-9);
}

TEST(Referee, IntegratesAcrossKinksAndJumpsInTheRates) {
  const Problem problem =
      problem_with("x = { rate = \"abs(t - 0.3123) + atan2(0.7123 - t, -1)\", initial = 0 }",
                   "[cost]\nterminal = \"x\"");
  const auto area = [](double a) { return a * std::atan(a) - std::log(1 + a * a) / 2; };
  const double exact = (0.3123 * 0.3123 + 0.6877 * 0.6877) / 2 +
                       std::numbers::pi * (0.7123 - 0.2877) - area(0.7123) + area(0.2877);
  EXPECT_NEAR(judge(problem, ramp(0, 0), 1e-6).cost.value_or(0), exact, 1e-9);
}

TEST(Referee, KeepsItsAccuracyOnBadlyScaledStatesAndLateStarts) {
  Problem problem = problem_with(R"(x = { rate = "v", initial = 1e-10 }
                                    v = { rate = "-90000*x", initial = 0 })",
                                 "[cost]\nterminal = \"1e10*x\"");
  EXPECT_NEAR(*judge(problem, ramp(0, 0), 1e-6).cost, std::cos(300), 1e-8);
  problem.initial_time = 1e9;
  problem.final_time = 1e9 + 1;
  Trajectory late = ramp(0, 0);
  late.times = {1e9, 1e9 + 1};
  EXPECT_NEAR(*judge(problem, late, 1e-6).cost, std::cos(300), 1e-8);
}

TEST(Referee, ChangesToAStiffMethodWhereThatIsFaster) {
  // x follows u + sin(t), and y is a slow state that it drives.
  const Problem problem = problem_with(R"x(x = { rate = "1e10*(u + sin(t) - x)", initial = 1 }
                                           y = { rate = "x - y", initial = 0, upper = 0.1 })x",
                                       "[cost]\nrunning = \"x\"");
  const std::int64_t before = thread_meter().evaluations;
  const Judgement judgement = judge(problem, ramp(1, -3), 1e-6);
  EXPECT_NEAR(judgement.cost.value_or(9), -std::cos(1), 1e-9) << judgement.note;
  double peak = 0;
  for (int k = 0; k < 100'000; ++k) {
    const double t = 0.25 + 1e-6 * k;
    peak = std::max(peak, 5 - 4 * t + (std::sin(t) - std::cos(t)) / 2 - 4.5 * std::exp(-t));
  }
  EXPECT_NEAR(judgement.constraint_error.value_or(0), peak - 0.1, 1e-9);
  EXPECT_LT(thread_meter().evaluations - before, 300'000);
}

TEST(Referee, MatchesTheStandardValuesOfStiffTestProblems) {
  const Problem van_der_pol = problem_with(R"(x = { rate = "y", initial = 2 }
                                              y = { rate = "((1 - x^2)*y - x)/1e-6", initial = 0 })",
                                           "[cost]\nterminal = \"x\"", 2);
  EXPECT_NEAR(judge(van_der_pol, ramp(0, 0, 2), 1e-4).cost.value_or(0), 1.70616773217, 1e-9);
  const Problem robertson = problem_with(R"(a = { rate = "1e4*b*c - 0.04*a", initial = 1 }
                                            b = { rate = "0.04*a - 1e4*b*c - 3e7*b^2", initial = 0 }
                                            c = { rate = "3e7*b^2", initial = 0 })",
                                         "[cost]\nterminal = \"1e7*a\"", 1e11);
  EXPECT_NEAR(judge(robertson, ramp(0, 0, 1e11), 1e-4).cost.value_or(0), 0.20833401497, 1e-9);
}

TEST(Referee, EndsClearlyWhenAStateEscapesToInfinity) {
  const Judgement judgement =
      judge(problem_with(R"(x = { rate = "x^2 + u", initial = 2 })"), ramp(0, 0), 1e-6);
  EXPECT_EQ(judgement.verdict, Verdict::infeasible);
  EXPECT_FALSE(judgement.cost);
  EXPECT_NEAR(*judgement.worst_time, 0.5, 1e-9);
  EXPECT_TRUE(mentions(judgement.note, "rate of x escapes to infinity")) << judgement.note;
}

TEST(Referee, EndsAtItsLimitOnWork) {
  const Judgement judgement = judge(
      problem_with("x = { rate = \"1e9*v\", initial = 1 }\nv = { rate = \"-1e9*x\", initial = 0 }"),
      ramp(0, 0), 1e-6);
  EXPECT_EQ(judgement.verdict, Verdict::infeasible);
  EXPECT_TRUE(mentions(judgement.note, "limit on work")) << judgement.note;
}

TEST(Referee, TakesOneStepForEachRowOfAFineMesh) {
  constexpr int intervals = 100'000;
  const Problem problem = problem_with(R"(x = { rate = "u", initial = 0, upper = 1 })");
  const auto trajectory = sampled(1, intervals, [](double t) { return 9 * std::cos(9 * t); });
  const std::int64_t before = thread_meter().evaluations;
  EXPECT_EQ(judge(problem, trajectory, 1e-6).verdict, Verdict::feasible);
  EXPECT_LT(thread_meter().evaluations - before, 13 * intervals);
}

} // namespace
} // namespace ocbench
