// Each reformulation, through real solvers, on a problem with a closed form.
#include <cmath>

#include <gtest/gtest.h>

#include "testing/solving.hpp"

namespace ocbench {
namespace {

using Names = std::vector<std::string>;

Outcome expect_optimal(const std::string& text, const std::string& solver, double optimum,
                       const Names& reformulations, const Names& options = {}) {
  Outcome outcome = testing::solve_text(text, solver, 1e-4, optimum, options);
  EXPECT_EQ(testing::ending(outcome), "converged optimal") << solver;
  EXPECT_EQ(outcome.record.reformulations, reformulations) << solver;
  return outcome;
}

/// Minimise T + the integral of u^2 / 2 from t = 1, moving by 1: the duration is 1 / sqrt(2).
const std::string free_time = R"(
  time = { initial = 1, final = "T" }
  parameters.T.guess = 2
  states.x = { rate = "u", initial = 0, final = 1 }
  controls.u.guess = 1
  cost = { terminal = "t", running = "u^2/2" })";

/// Without its bound, u = 2 (1 - t). With it, u = min(1, 2 (1 - t)).
const std::string saturated = R"(
  time.final = 1
  states.x = { rate = "u", initial = 0 }
  controls.u = { lower = -1, upper = 1 }
  cost.running = "u^2/2 - 2*x")";
constexpr double saturated_optimum = -7.0 / 12;

TEST(TimeScaling, FindsAFreeFinalTimeAndKeepsTheCostates) {
  const Outcome outcome = expect_optimal(free_time, "miele-3", 1 + std::sqrt(2),
                                         {"time-scaling", "inequalities-set-aside"});
  const Trajectory& answer = outcome.solution.trajectory;
  EXPECT_EQ(answer.times.front(), 1);
  EXPECT_EQ(answer.times.back(), answer.parameters[0]);
  EXPECT_NEAR(answer.parameters[0], 1 + std::sqrt(0.5), 1e-2);
  EXPECT_NEAR(answer.costates[0][0], -std::sqrt(2), 2e-2);
}

/// The most distance for a given energy: u = 2 all along.
TEST(OtherTimes, AnIntegralBecomesAState) {
  const Outcome outcome = expect_optimal(R"toml(time.final = 1
    states.x = { rate = "u", initial = 0 }
    controls.u.guess = 1
    cost.terminal = "-x"
    constraints.terminal = ["integral(u^2) == 4"])toml",
                                         "bullock", -2, {"integrals-as-states"});
  EXPECT_EQ(outcome.solution.trajectory.states.columns(), 1);
}

/// With x = a + u t, the ends give u = a, and the cost (a - 2)^2 + a^2 is least at a = 1.
TEST(OtherTimes, CoupledEndsBecomeParameters) {
  const Outcome outcome = expect_optimal(R"toml(time.final = 1
    states.x.rate = "u"
    controls.u = {}
    cost = { running = "u^2", terminal = "(initial(x) - 2)^2" }
    constraints.terminal = ["x == 2*initial(x)"])toml",
                                         "bullock", 2, {"starts-as-parameters"});
  EXPECT_NEAR(outcome.solution.trajectory.states[0][0], 1, 1e-3);
  EXPECT_TRUE(outcome.solution.trajectory.parameters.empty());
}

/// Each unit of time costs 1/2, so the move by 1 takes sqrt(2).
TEST(OtherTimes, AFreeInitialTimeIsScaled) {
  const Outcome outcome = expect_optimal(R"toml(time = { initial = "s", final = 3 }
    parameters.s.guess = 1
    states.x = { rate = "u", initial = 0, final = 1 }
    controls.u.guess = 1
    cost.running = "u^2 + 1/2")toml",
                                         "bullock", std::sqrt(2), {"time-scaling"});
  EXPECT_NEAR(outcome.solution.trajectory.times.front(), 3 - std::sqrt(2), 1e-2);
}

TEST(OtherTimes, WhatEqualStepsCannotHonourIsRefusedWithTheReason) {
  const std::string base = R"toml(time.final = 1
    states.x = { rate = "u", initial = 0 }
    controls.u = {}
    cost.running = "u^2 - 2*u*f(t)"
    )toml";
  const std::string ramp = "tables.f = { x = [0, 0.5, 1], y = [0, 1, 1] }\n";
  expect_optimal(base + ramp, "bullock", -2.0 / 3, {});
  const std::pair<std::string, const char*> refused[] = {
      {"tables.f = { x = [0, 0.5], y = [0, 1], interpolation = 'previous' }", "values that jump"},
      {"tables.f = { x = [0, 0.4, 0.401, 0.402, 1], y = [0, 0, 99, 0, 0] }", "near t = 0.401"},
      {ramp + "constraints.terminal = 'at(0.3, x) == 1'", "inner times"},
      {ramp + "phases = { a.until = 0.3, b = {} }", "phases"}};
  for (const auto& [rest, reason] : refused) {
    const Record record = testing::solve_text(base + rest, "bullock", 1e-4, 0).record;
    EXPECT_EQ(record.status, Status::unsupported);
    EXPECT_NE(record.message.find(reason), std::string::npos) << record.message;
  }
}

TEST(Multipliers, MeetATerminalConstraintAndReturnItsMultiplier) {
  const Outcome outcome =
      expect_optimal(free_time, "edge-broyden", 1 + std::sqrt(2), {"time-scaling", "multipliers"});
  EXPECT_NEAR(outcome.solution.terminal_multipliers.at(0), -std::sqrt(2), 2e-2);
}

TEST(Multipliers, MeetTerminalInequalitiesAndLeaveInactiveOnesAlone) {
  const std::string text = R"(
    time.final = 1
    states.x = { rate = "u", initial = 0 }
    controls.u = {}
    cost.running = "u^2/2"
    constraints.terminal = ["x <= 5", "x >= 2"])";
  for (const char* solver : {"edge-cg1", "miele-3", "bullock"}) {
    const Vector multipliers =
        expect_optimal(text, solver, 2, {"multipliers"}).solution.terminal_multipliers;
    ASSERT_EQ(multipliers.size(), 2U);
    EXPECT_EQ(multipliers[0], 0);
    EXPECT_NEAR(multipliers[1], 2, 2e-2);
  }
}

TEST(Multipliers, MeetAStateBoundAndAPathEquality) {
  for (const char* solver : {"edge-broyden", "bullock"}) {
    // u = 2 (a - t) until x reaches 1/4 at a = 1/2, and then 0.
    expect_optimal(R"(time.final = 1
                      states.x = { rate = "u", initial = 0, upper = 0.25 }
                      controls.u = {}
                      cost.running = "u^2/2 - 2*x")",
                   solver, -1.0 / 3, {"multipliers"});
    expect_optimal(R"(time.final = 1
                      states.x = { rate = "u - v", initial = 0 }
                      controls = { u = {}, v = {} }
                      cost.running = "u^2 + v^2"
                      constraints.path = ["u + v == 2*t"])",
                   solver, 2.0 / 3, {"multipliers"});
  }
}

TEST(Multipliers, DoNotCallAnUnboundedProblemInfeasible) {
  const Outcome outcome = testing::solve_text(R"(time.final = 4
                                                 states.x = { rate = "u", initial = 0, final = 0 }
                                                 controls.u.guess = 0.1
                                                 cost.running = "u^2 - x^2")",
                                              "edge-broyden", 1e-4, 0);
  EXPECT_EQ(testing::ending(outcome).substr(0, 7), "stalled");
}

TEST(Refinement, IsNotFooledByASwitchNearANodeOfTwoMeshes) {
  // The costs on 64 and 128 steps agree to 2e-5, and are 2e-4 short of riccati's at 1e-8.
  expect_optimal(R"(time = { initial = 1, final = 4 }
                    states.x = { rate = "v + 0.2*w", initial = 0 }
                    states.v = { rate = "-4*x + u*t", initial = 0 }
                    controls = { u = { lower = -1, upper = 2 }, w = { lower = 0, upper = 1 } }
                    cost = { terminal = "x", running = "0.05*w", sense = "maximize" })",
                 "edge-broyden", 4.2768202, {});
}

TEST(ControlBounds, HoldByTheSineTransformOrByMultipliers) {
  expect_optimal(saturated, "miele-3", saturated_optimum, {"sine-transform"});
  expect_optimal(saturated, "edge-broyden", saturated_optimum, {});
  expect_optimal(saturated, "edge-broyden", saturated_optimum, {"sine-transform"},
                 {"control_bounds=sine"});
  expect_optimal(saturated, "bullock", saturated_optimum, {"multipliers"},
                 {"control_bounds=multipliers"});
  std::string one_sided = saturated;
  one_sided.erase(one_sided.find("lower"), std::string("lower = -1,").size());
  expect_optimal(one_sided, "bullock", saturated_optimum, {"sine-transform"});
}

TEST(SetAside, ForbidsConvergenceWhenABoundIsBroken) {
  const Outcome outcome = testing::solve_text(saturated, "miele-3", 1e-4, saturated_optimum,
                                              {"inequalities=set-aside"});
  EXPECT_EQ(outcome.record.status, Status::stalled);
  EXPECT_NE(outcome.record.message.find("the upper bound of u"), std::string::npos);
}

TEST(FixedPenalty, ClaimsThePenalisedCostAndNoSuccess) {
  // The minimum of x^2 / 2 + 2 (x - 1)^2 is at x = 0.8.
  const Outcome outcome =
      testing::solve_text(R"(time.final = 1
                                                 states.x = { rate = "u", initial = 0, final = 1 }
                                                 controls.u = {}
                                                 cost.running = "u^2/2")",
                          "edge-cg1", 1e-6, 0.5, {"terminal=penalty", "penalty_weight=2"});
  EXPECT_NEAR(outcome.record.claimed_cost.value(), 0.4, 1e-6);
  EXPECT_EQ(outcome.record.status, Status::stalled);
}

TEST(UnknownConstants, AreStatesOrParametersAsTheSolverNeeds) {
  // x = 2 cosh(t) / cosh(1), and p = 3.
  const std::string text = R"toml(
    time.final = 1
    parameters.p.guess = 0
    states.x = { rate = "u", final = 2 }
    controls.u = {}
    cost = { running = "(x^2 + u^2)/2", terminal = "(p - 3)^2" })toml";
  const double optimum = 2 * std::tanh(1.0);
  for (const auto& [solver, name] : {std::pair("miele-3", "starts-as-parameters"),
                                     {"douglas-rachford", "parameters-as-states"}}) {
    const Trajectory answer = expect_optimal(text, solver, optimum, {name}).solution.trajectory;
    EXPECT_NEAR(answer.states[0][0], 2 / std::cosh(1.0), 2e-2);
    ASSERT_EQ(answer.parameters.size(), 1U);
    EXPECT_NEAR(answer.parameters[0], 3, 2e-2);
  }
}

TEST(ProximalTerm, LetsASecondOrderMethodSolveASingularProblem) {
  const Outcome outcome = testing::solve_catalogue("edge-6-2", "bullock", 1e-4);
  EXPECT_EQ(testing::ending(outcome), "converged optimal");
  EXPECT_EQ(outcome.record.reformulations, (Names{"sine-transform", "proximal-term"}));
}

TEST(Compose, WithoutReformulationNamesWhatTheMethodLacks) {
  SolveSettings settings;
  settings.reformulate = false;
  const Record record = solve(load_problem("burachik-pho-2"), "kao-a3", settings).record;
  EXPECT_EQ(record.status, Status::unsupported);
  EXPECT_EQ(record.message, "the method does not take control bounds or state bounds");
}

} // namespace
} // namespace ocbench
