// The referee on problems with phases, inner times, readings, switches and algebraic variables.

#include <cmath>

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
using testing::stepped;

Trajectory with_states(Trajectory answer, const Vector& values) {
  answer.states = Matrix(answer.rows(), 1);
  std::copy(values.begin(), values.end(), answer.states.begin());
  return answer;
}

void expect_refused(const Judgement& judgement, const std::string& constraint, double miss) {
  EXPECT_EQ(judgement.verdict, Verdict::infeasible) << constraint;
  EXPECT_TRUE(mentions(judgement.worst_constraint, constraint)) << judgement.worst_constraint;
  EXPECT_NEAR(judgement.worst_miss.value_or(-1), miss, 1e-9) << constraint;
}

const char* const two_stages = R"([cost]
    terminal = "x"
    [phases.first]
    until = 0.5
    cost.terminal = "10*x"
    [phases.second]
    jump = { x = "x - 2" }
    states.x.rate = "3*u")";

TEST(Phases, JumpChangeTheRatesAndAddTheirCosts) {
  const Judgement judgement = judge(problem_with(integrator, two_stages), ramp(1, 1), 1e-9);
  EXPECT_EQ(judgement.verdict, Verdict::feasible);
  EXPECT_NEAR(judgement.cost.value_or(0), 5 + (0.5 - 2 + 1.5), 1e-12);
}

TEST(Phases, ARowAtAJumpMayGiveEitherSideButNotAWrongJump) {
  const Problem problem = problem_with(integrator, two_stages);
  const Trajectory doubled = stepped({0, 0.5, 1}, {1, 1});
  const Trajectory single = sampled(1, 2, [](double) { return 1; });
  for (const Trajectory& answer :
       {with_states(doubled, {0, 0.5, -1.5, 0}), with_states(single, {0, 0.5, 0}),
        with_states(single, {0, -1.5, 0})}) {
    EXPECT_EQ(judge(problem, answer, 1e-9).verdict, Verdict::feasible);
  }
  expect_refused(judge(problem, with_states(doubled, {0, 0.5, -1, 0.5}), 1e-4), "state x", 0.5);
  expect_refused(judge(problem, with_states(doubled, {0, 0.5, 0.5, 2}), 1e-4), "state x", 2);
}

TEST(Phases, EachHasItsOwnBoundsAndConstraints) {
  const Problem problem = problem_with(integrator, R"([phases.push]
      until = 0.5
      controls.u.lower = 2
      states.x.final = 1
      [phases.coast]
      constraints.path = ["u <= 0"])");
  EXPECT_EQ(judge(problem, stepped({0, 0.5, 1}, {2, -1}), 1e-9).verdict, Verdict::feasible);
  // A jump that misses the boundary by round-off belongs to it.
  EXPECT_EQ(judge(problem, stepped({0, 0.5 + 1e-15, 1}, {2, -1}), 1e-9).verdict, Verdict::feasible);
  expect_refused(judge(problem, stepped({0, 0.5, 1}, {2, 0.25}), 1e-4), "u <= 0 in phase coast",
                 0.25);
  expect_refused(judge(problem, stepped({0, 0.5, 1}, {3, 0}), 1e-4), "x = 1 in phase push", 0.5);
  expect_refused(judge(problem, stepped({0, 0.25, 0.5, 1}, {3, 1, 0}), 1e-4),
                 "u >= 2 in phase push", 1);
}

TEST(Phases, MayShrinkToNothingButNotBelow) {
  const Problem problem = problem_with(integrator, R"([parameters]
      a = { guess = 0.3 }
      b = { guess = 0.6 }
      [cost]
      terminal = "x"
      [phases.one]
      until = "a"
      [phases.two]
      until = "b"
      jump = { x = "x + 10" }
      controls.u.upper = 0
      [phases.three]
      jump = { x = "2*x" })");
  Trajectory answer = ramp(1, 1);
  answer.parameters = {0.5, 0.5};
  const Judgement judgement = judge(problem, answer, 1e-9);
  EXPECT_EQ(judgement.verdict, Verdict::feasible);
  EXPECT_NEAR(judgement.cost.value_or(0), 21.5, 1e-10);
  answer.parameters = {0.5, 0.4};
  expect_refused(judge(problem, answer, 1e-4), "order of times", 0.1);
}

TEST(Phases, UnstableDynamicsAreCutAcrossThem) {
  std::string phases;
  for (int k = 1; k <= 20; ++k) {
    phases += "[phases.p" + std::to_string(k) + "]\n";
    phases += k < 20 ? "until = " + std::to_string(k / 20.0) + "\n" : "";
  }
  const auto held = sampled(
      1, 200, [](double) { return -40 + 1e-9; }, [](double) { return Vector{1}; });
  const Judgement judgement =
      judge(problem_with(R"(x = { rate = "40*x + u", initial = 1 })", phases), held, 1e-6);
  EXPECT_EQ(judgement.verdict, Verdict::feasible);
  EXPECT_GE(judgement.replay_pieces, 9);
}

Judgement under(const std::string& relation, const Trajectory& answer) {
  return judge(problem_with(R"(x = { rate = "u", initial = 1 })",
                            "[constraints]\nterminal = [\"" + relation + "\"]"),
               answer, 1e-6);
}

TEST(InnerTimes, WaypointsIntegralsAndCoupledEndsAreChecked) {
  // x = 1 + t - t^2.
  const Trajectory answer = ramp(1, -1);
  for (const char* relation : {"at(0.3, x) == 1.21", "integral(u^2) == 1/3", "x == initial(x)",
                               "at(0.3, x) == at(0.7, x)", "integral(x)*x >= 7/6"}) {
    EXPECT_EQ(under(relation, answer).verdict, Verdict::feasible) << relation;
  }
  expect_refused(under("at(0.3, x) == 1.25", answer), "at(0.3, x)", 0.04);
  expect_refused(under("integral(u^2) == 0.5", answer), "integral", 1.0 / 6);
  expect_refused(under("x == 2*initial(x)", answer), "initial(x)", 1);
  expect_refused(under("at(0.3, x) == at(0.5, x)", answer), "at(0.5, x)", 0.04);
}

TEST(InnerTimes, AFarOriginHidesNoMissBetweenTwoTimes) {
  const Problem problem = problem_with(R"(x = { rate = "u", initial = 1e7 })",
                                       "[constraints]\nterminal = [\"x == at(0.5, x) + 1\"]");
  EXPECT_EQ(judge(problem, ramp(2, 2), 1e-4).verdict, Verdict::feasible);
  EXPECT_EQ(judge(problem, ramp(1, 1), 1e-4).verdict, Verdict::infeasible);
}

TEST(Starts, MayUseParametersAndHaveConstraints) {
  const Problem problem = parse_problem(R"([time]
      initial = "s"
      final = 1
      [parameters]
      s = { guess = 0.1 }
      [states]
      x = { rate = "u", initial = "4*s" }
      [controls]
      u = {}
      [cost]
      terminal = "x"
      [constraints]
      initial = ["x <= 1"])");
  Trajectory answer = stepped({0.25, 1}, {2});
  answer.parameters = {0.25};
  EXPECT_NEAR(judge(problem, answer, 1e-9).cost.value_or(0), 2.5, 1e-12);
  answer = stepped({0.5, 1}, {2});
  answer.parameters = {0.5};
  expect_refused(judge(problem, answer, 1e-4), "initial constraint x <= 1", 1);
}

TEST(Readings, AddTheirWeightedSquares) {
  const Problem problem = problem_with(integrator, R"([measurements]
      t = [0.7, 0, 0.7, 1]
      x = [1, 1, 0, 2]
      weights = { x = 3 }
      [cost]
      running = "u")");
  EXPECT_NEAR(judge(problem, ramp(1, 1), 1e-9).cost.value_or(0), 1 + 3 * (0.09 + 1 + 0.49 + 1),
              1e-12);
}

TEST(Switches, OnTimeAreStopsWithALimitFromEachSide) {
  const Problem problem = problem_with(integrator, R"x([tables]
      cap = { x = [0, 0.3, 0.30001], y = [1, 5, 2], interpolation = "previous" }
      [cost]
      running = "cap(t) + floor(7*t)"
      [constraints]
      path = ["u == cap(t)"])x");
  const Judgement judgement = judge(problem, stepped({0, 0.3, 0.30001, 1}, {1, 5, 2}), 1e-9);
  EXPECT_EQ(judgement.verdict, Verdict::feasible) << judgement.worst_constraint;
  EXPECT_NEAR(judgement.cost.value_or(0), 0.3 + 5e-5 + 2 * 0.69999 + 3, 1e-12);
  EXPECT_EQ(judgement.note, "");
}

TEST(Switches, OnAStateAreLocated) {
  const Problem problem = problem_with(R"x(x = { rate = "if(x < 0.3123, u, 3*u)", initial = 0 })x",
                                       "[cost]\nterminal = \"x\"\nrunning = \"floor(50*x)\"");
  const std::int64_t before = thread_meter().evaluations;
  const double end = 0.3123 + 3 * 0.6877;
  const auto area = [](double x) {
    const double steps = std::floor(50 * x);
    return (steps * (steps - 1) / 2 + steps * (50 * x - steps)) / 50;
  };
  EXPECT_NEAR(judge(problem, ramp(1, 1), 1e-6).cost.value_or(0),
              end + area(0.3123) + (area(end) - area(0.3123)) / 3, 1e-10);
  EXPECT_LT(thread_meter().evaluations - before, 30'000);
}

TEST(Switches, ASlidingModeEndsWithAdvice) {
  const Judgement judgement =
      judge(problem_with(R"x(x = { rate = "u - sign(x)", initial = 0.2 })x"), ramp(0.5, 0.5), 1e-6);
  EXPECT_EQ(judgement.verdict, Verdict::infeasible);
  EXPECT_NEAR(judgement.worst_time.value_or(0), 0.4, 1e-6);
  EXPECT_TRUE(mentions(judgement.note, "slide along a switch")) << judgement.note;
}

TEST(Tables, UseBeyondTheirEndsIsNoted) {
  const Problem problem = problem_with(R"x(x = { rate = "u*gain(x)", initial = 0 })x",
                                       "[tables]\ngain = { x = [0, 1], y = [1, 1] }");
  EXPECT_EQ(judge(problem, ramp(1, 1), 1e-6).note, "");
  const Judgement beyond = judge(problem, ramp(2, 2), 1e-6);
  EXPECT_EQ(beyond.verdict, Verdict::feasible);
  EXPECT_TRUE(mentions(beyond.note, "gain at 2")) << beyond.note;
}

/// A control of 1, and the algebraic variable's column.
Trajectory with_algebraic(double value) {
  Trajectory answer{.times = {0, 1}, .controls = Matrix(2, 2, value)};
  answer.controls[0][0] = answer.controls[1][0] = 1;
  return answer;
}

Problem algebraic(const std::string& rate, const std::string& definition) {
  return problem_with("x = { initial = 1, rate = \"" + rate + "\" }",
                      "[algebraics]\nz = { " + definition + " }\n[cost]\nterminal = \"x\"");
}

TEST(Algebraics, AreSolvedForAndTheirColumnOnlyChoosesTheRoot) {
  const Problem problem = algebraic("z", R"(equation = "z^2 == x*u", guess = 3)");
  EXPECT_NEAR(judge(problem, with_algebraic(std::nan("")), 1e-9).cost.value_or(0), 2.25, 1e-11);
  EXPECT_NEAR(judge(problem, with_algebraic(70), 1e-9).cost.value_or(0), 2.25, 1e-11);
  EXPECT_NEAR(judge(problem, with_algebraic(-2), 1e-9).cost.value_or(0), 0.25, 1e-11);
}

TEST(Algebraics, KeepToTheirBounds) {
  const Trajectory answer = with_algebraic(std::nan(""));
  EXPECT_NEAR(
      judge(algebraic("z", R"(equation = "z^2 == x*u", upper = 0)"), answer, 1e-9).cost.value_or(0),
      0.25, 1e-11);
  expect_refused(judge(algebraic("u", R"(equation = "z^3 == x^3", upper = 1.5)"), answer, 1e-6),
                 "bound z <= 1.5", 0.5);
  const Judgement lost =
      judge(algebraic("-2*u", R"(equation = "z^2 == x", guess = 1)"), answer, 1e-6);
  EXPECT_EQ(lost.verdict, Verdict::infeasible);
  EXPECT_TRUE(mentions(lost.note, "no solution")) << lost.note;
}

TEST(Algebraics, MayMakeTheDynamicsStiff) {
  const Problem problem = algebraic("1e9*(2*u + t - z)", R"(equation = "z + z^3 == x + x^3")");
  const Judgement judgement = judge(problem, with_algebraic(0), 1e-6);
  EXPECT_NEAR(judgement.cost.value_or(0), 3, 1e-8) << judgement.note;
}

} // namespace
} // namespace ocbench
