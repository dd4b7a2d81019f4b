#include <cmath>

#include <fmt/format.h>
#include <gtest/gtest.h>

#include "testing/solving.hpp"

namespace ocbench::bullock {
namespace {

using testing::ending;
using testing::solve_catalogue;
using testing::solve_text;

const std::string solver = "bullock-switching";
const std::string solved = "converged optimal";

Vector jumps(const Outcome& outcome) {
  const Trajectory& answer = outcome.solution.trajectory;
  Vector times;
  for (int row = 1; row < answer.rows(); ++row) {
    if (answer.controls[row][0] != answer.controls[row - 1][0]) {
      EXPECT_EQ(answer.times[row], answer.times[row - 1]);
      times.push_back(answer.times[row]);
    }
  }
  return times;
}

TEST(BullockSwitching, FindsSevenExactSwitchesInAFewNewtonSteps) {
  const Outcome outcome = solve_catalogue("edge-6-3", solver, 1e-8);
  EXPECT_EQ(ending(outcome), solved);
  const Vector expected = {0.110984993, 0.899161285, 1.365731825, 2.168266881,
                           2.620511913, 3.436525848, 3.875339125};
  const Vector found = jumps(outcome);
  ASSERT_EQ(found.size(), expected.size());
  for (std::size_t i = 0; i < found.size(); ++i) {
    EXPECT_NEAR(found[i], expected[i], 1e-7);
  }
  EXPECT_LE(outcome.solution.iterations, 4);
}

TEST(BullockSwitching, AsPublishedTakesTheSameNewtonSteps) {
  const Outcome outcome = testing::solve_published("edge-6-3", solver, 1e-8);
  EXPECT_EQ(ending(outcome), solved);
  EXPECT_TRUE(outcome.record.extensions.empty());
  EXPECT_NEAR(outcome.solution.history.at(0).cost, 1.0034920540, 1e-6);
  EXPECT_LE(outcome.solution.iterations, 4);
}

Outcome solve_as_published(const char* text, double optimum) {
  SolveSettings settings;
  settings.published = true;
  settings.optimum = Optimum{optimum, 0, {}};
  return solve(parse_problem(text), solver, settings);
}

TEST(BullockSwitching, AsPublishedMeetsATerminalConstraint) {
  const Outcome outcome = solve_as_published(R"toml(
    time.final = 2
    states.x = { rate = "u", initial = 0, final = 0.5 }
    controls.u = { lower = -1, upper = 1 }
    cost.running = "x")toml",
                                             -0.4375);
  EXPECT_EQ(ending(outcome), solved);
  ASSERT_EQ(jumps(outcome).size(), 1U);
  EXPECT_NEAR(jumps(outcome)[0], 0.75, 1e-7);
  EXPECT_NEAR(outcome.solution.terminal_multipliers[0], -1.25, 1e-5);
}

TEST(BullockSwitching, AsPublishedAddsNoSwitchAndSaysWhenOneIsMissing) {
  // The guess gives u = -1 throughout, which takes x past zero.
  const Outcome outcome = solve_as_published(R"toml(
    time.final = 1.5
    states.x = { rate = "u", initial = 1 }
    controls.u = { lower = -1, upper = 1 }
    cost.running = "x^2")toml",
                                             1.0 / 3);
  EXPECT_EQ(outcome.record.status, Status::stalled);
  EXPECT_NE(outcome.record.message.find("wrong sign"), std::string::npos);
}

TEST(BullockSwitching, BringsADoubleIntegratorToRestInLeastTime) {
  struct Start {
    double position;
    double speed;
    double guess;
  };
  // The second moves away at first, and the third gains little by moving at all.
  for (const Start start : {Start{1, 0, 1}, {10, 3, 1}, {0.01, 0, 1}, {1, -1, 20}}) {
    const std::string text = fmt::format(R"toml(
      time.final = "T"
      parameters.T = {{ guess = {} }}
      states.x = {{ rate = "v", initial = {}, final = 0 }}
      states.v = {{ rate = "u", initial = {}, final = 0 }}
      controls.u = {{ lower = -1, upper = 1 }}
      cost.terminal = "T")toml",
                                         start.guess, start.position, start.speed);
    const double braking = std::sqrt(start.position + start.speed * start.speed / 2);
    const Outcome outcome = solve_text(text, solver, 1e-8, start.speed + 2 * braking);
    EXPECT_EQ(ending(outcome), solved) << text;
    ASSERT_EQ(jumps(outcome).size(), 1U) << text;
    EXPECT_NEAR(jumps(outcome)[0], start.speed + braking, 1e-7);
  }
}

TEST(BullockSwitching, SwitchesSeveralControlsUnderTerminalConstraints) {
  const char* least_fuel = R"toml(
    time.final = 3
    states.x = { rate = "v", initial = 1, final = 0 }
    states.v = { rate = "push - pull", initial = 0, final = 0 }
    controls.push = { lower = 0, upper = 1 }
    controls.pull = { lower = 0, upper = 1 }
    cost.running = "push + pull")toml";
  EXPECT_EQ(ending(solve_text(least_fuel, solver, 1e-8, 3 - std::sqrt(5))), solved);
}

TEST(BullockSwitching, MeetsTheRefereesMeasureInAnyUnits) {
  struct Units {
    double length;
    double origin;
    double cost;
  };
  for (const Units units : {Units{1, 0, 1e-8}, {1e-7, 0, 1}, {1, 1e6, 1}}) {
    const std::string text =
        fmt::format(R"toml(
      time.final = 3
      states.x = {{ rate = "{0}*v", initial = {1}, final = {2} }}
      states.v = {{ rate = "push - pull", initial = 0, final = 0 }}
      controls.push = {{ lower = 0, upper = 1 }}
      controls.pull = {{ lower = 0, upper = 1 }}
      cost.running = "{3}*(push + pull)")toml",
                    units.length, units.origin + units.length, units.origin, units.cost);
    const Outcome outcome = solve_text(text, solver, 1e-4, units.cost * (3 - std::sqrt(5)));
    EXPECT_FALSE(outcome.record.false_success()) << text;
    EXPECT_EQ(ending(outcome), solved) << text;
  }
}

TEST(BullockSwitching, FollowsExplicitTime) {
  const char* text = R"toml(
    time = { initial = "pi", final = "3*pi" }
    states.x = { rate = "sin(3*t)*u", initial = 0 }
    controls.u = { lower = -1, upper = 2 }
    cost = { terminal = "x", sense = "maximize" })toml";
  const Outcome outcome = solve_text(text, solver, 1e-8, 6);
  EXPECT_EQ(ending(outcome), solved);
  EXPECT_EQ(jumps(outcome).size(), 5U);
}

TEST(BullockSwitching, StopsOnASingularArcAndSaysWhere) {
  const Solution solution = solve_catalogue("edge-6-2", solver, 1e-4).solution;
  EXPECT_EQ(solution.status, Status::stalled);
  EXPECT_NE(solution.message.find("singular arc"), std::string::npos);
  EXPECT_NEAR(std::get<double>(solution.details.at("singular_from_time")), 1, 0.05);
  EXPECT_NEAR(std::get<double>(solution.details.at("singular_to_time")), 1.5, 0.05);
}

TEST(BullockSwitching, RefusesAControlThatIsNotBangBang) {
  const Record record = solve_catalogue("burachik-pho-1", solver, 1e-4).record;
  EXPECT_EQ(record.status, Status::unsupported);
  EXPECT_NE(record.message.find("not linear in the controls"), std::string::npos);
}

TEST(BullockSwitching, DoesNotConvergeOnATargetOutOfReach) {
  const char* text = R"toml(
    time.final = 1
    states.x = { rate = "v", initial = 1, final = 0 }
    states.v = { rate = "u", initial = 0, final = 0 }
    controls.u = { lower = -1, upper = 1 }
    cost.running = "x")toml";
  EXPECT_EQ(solve_text(text, solver, 1e-6, 0).record.status, Status::infeasible);
}

} // namespace
} // namespace ocbench::bullock
