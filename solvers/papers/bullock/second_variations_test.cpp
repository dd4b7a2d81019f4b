#include <cmath>
#include <numbers>

#include <fmt/format.h>
#include <gtest/gtest.h>

#include <ocbench/feedback.hpp>

#include "model/guess.hpp"
#include "numerics/mesh.hpp"
#include "papers/bullock/extensions/nodal_controls.hpp"
#include "papers/bullock/published/iteration.hpp"
#include "testing/allocations.hpp"
#include "testing/solving.hpp"

namespace ocbench::bullock {
namespace {

using testing::ending;
using testing::solve_catalogue;
using testing::solve_text;

const std::string success = "converged optimal";

bool certified(const Solution& solution) {
  return to_text(solution.details.at("sufficiency")).starts_with("certified");
}

/// The report's iteration alone, stopped after so many runs.
Solution report_runs(const Problem& problem, int runs, std::vector<std::string> options = {}) {
  SolveSettings settings;
  settings.steps = 1000;
  settings.tolerance = 1e-14;
  settings.options = std::move(options);
  settings.options.insert(settings.options.end(),
                          {"finish=false", fmt::format("max_iterations={}", runs)});
  return solve(problem, "bullock", settings).solution;
}

double distance(const Trajectory& a, const Trajectory& b) {
  double most = 0;
  for (int row = 0; row < a.rows(); ++row) {
    most = std::max(most, std::abs(a.controls[row][0] - b.controls[row][0]));
  }
  return most;
}

/// Hux, the terminal cost's curvature and explicit time are all there.
Problem coupled_problem(bool fixed_end) {
  Problem problem = parse_problem(R"toml(
    time = { initial = 0.5, final = 2 }
    states.x = { rate = "y + 0.3*x*u", initial = 1 }
    states.y = { rate = "-sin(x) + (1 + 0.2*t)*u", initial = 0 }
    controls.u = { guess = -0.3 }
    cost = { running = "x^2 + 0.4*y*u + u^2", terminal = "x^2 + 0.5*x*y + y^2" })toml");
  if (fixed_end) {
    problem.states[0].final = 0.2;
    problem.states[1].final = -0.5;
  }
  return problem;
}

TEST(Bullock, SolvesTheReportsAndKaosExamples) {
  for (const char* name : {"bullock-a", "bullock-b", "bullock-c", "bullock-d"}) {
    const Outcome outcome = solve_catalogue(name, "bullock", 1e-8);
    EXPECT_EQ(ending(outcome), success) << name;
    EXPECT_EQ(to_text(outcome.solution.details.at("report_iteration")), "converged") << name;
    EXPECT_TRUE(certified(outcome.solution)) << name;
  }
  for (const char* name : {"kao-7-1", "kao-7-3", "kao-7-4"}) {
    EXPECT_EQ(ending(solve_catalogue(name, "bullock", 1e-6)), success) << name;
  }
}

TEST(Bullock, AsPublishedSolvesTheReportsExamplesWithNoExtension) {
  for (const char* name : {"bullock-a", "bullock-b", "bullock-c", "bullock-d"}) {
    const Outcome outcome = testing::solve_published(name, "bullock", 1e-4);
    EXPECT_EQ(ending(outcome), success) << name;
    EXPECT_TRUE(outcome.record.extensions.empty()) << name;
  }
  EXPECT_EQ(solve_catalogue("bullock-d", "bullock", 1e-4).record.extensions,
            (std::vector<std::string>{"finish", "safeguarded-descent"}));
}

TEST(Bullock, RefitsTheMultipliersOnlyAsAnExtension) {
  const Problem problem = coupled_problem(true);
  SolveSettings settings;
  settings.steps = 200;
  settings.options = {"finish=false"};
  const Solution refitted = solve(problem, "bullock", settings).solution;
  settings.published = true;
  const Solution published = solve(problem, "bullock", settings).solution;
  EXPECT_EQ(refitted.extensions, std::vector<std::string>{"multiplier-refit"});
  EXPECT_TRUE(published.extensions.empty());
  ASSERT_TRUE(refitted.converged() && published.converged()) << published.message;
  EXPECT_NEAR(published.terminal_multipliers[0], refitted.terminal_multipliers[0], 1e-2);
}

TEST(Bullock, SolvesBoundedProblemsThroughReformulations) {
  for (const char* name : {"edge-6-1", "edge-6-2", "burachik-pho-2", "burachik-psm-1"}) {
    EXPECT_EQ(ending(solve_catalogue(name, "bullock", 1e-4)), success) << name;
  }
}

TEST(Bullock, ReachesTheFarEndPoint) {
  const char* text = R"toml(
    time.final = 5
    states.x = { rate = "u", initial = 0, final = 7 }
    controls.u = {}
    cost.running = "sqrt((1 + u^2)/(1 + x))")toml";
  EXPECT_EQ(ending(solve_text(text, "bullock", 1e-8, 4.419088747)), success);
}

const char* const free_time = R"toml(
  time.final = "T"
  parameters.T = { guess = 1.2 }
  states.x = { rate = "v", initial = 0, final = 1 }
  states.v = { rate = "u", initial = 0 }
  controls.u = { guess = 1 }
  cost.running = "1 + u^2/2")toml";

TEST(Bullock, FindsAFreeFinalTime) {
  const double optimum = 4.0 / 3 * std::pow(4.5, 0.25);
  EXPECT_EQ(ending(solve_text(free_time, "bullock", 1e-8, optimum)), success);
  const Solution undamped = report_runs(parse_problem(free_time), 6, {"multiplier=-1"});
  EXPECT_NEAR(undamped.claimed_cost.value_or(0), optimum, 1e-7);
}

TEST(Bullock, FindsAFreeInitialStateAndAParameterOnItsBound) {
  // With p on its bound, x(0) = a leaves tanh(1) a^2 + (a - 1)^2 + 1.
  const char* text = R"toml(
    time.final = 1
    parameters.p = { guess = 0.5, upper = 1 }
    states.x = { rate = "u" }
    states.moved = { rate = "u", initial = 0 }
    controls.u = {}
    cost = { running = "x^2 + u^2", terminal = "(x - moved - 1)^2 + (p - 2)^2" })toml";
  const double optimum = std::tanh(1) / (1 + std::tanh(1)) + 1;
  const Outcome outcome = solve_text(text, "bullock", 1e-8, optimum);
  EXPECT_EQ(ending(outcome), success);
  EXPECT_EQ(outcome.solution.trajectory.parameters[0], 1);
}

TEST(Bullock, StartsFromAGuessUnderWhichTheStatesEscape) {
  const Outcome outcome = solve(parse_problem(R"toml(
    time.final = 5
    states.x = { rate = "x^2 + u", initial = 1 }
    controls.u = {}
    cost.running = "x^2 + u^2")toml"),
                                "bullock");
  EXPECT_EQ(ending(outcome), "converged feasible");
  // The cost of an infinite horizon, from the Hamilton-Jacobi equation.
  EXPECT_NEAR(outcome.solution.claimed_cost.value_or(0), 4 * std::numbers::sqrt2 / 3, 1e-3);
}

TEST(Bullock, LeavesAGuessAtWhichThePlantIsUncontrollable) {
  // Parking sideways from rest: the first derivatives of the miss are all zero.
  const Outcome outcome = solve(parse_problem(R"toml(
    time.final = 1
    states.x = { rate = "v*cos(a)", initial = 0, final = 0 }
    states.y = { rate = "v*sin(a)", initial = 0, final = 1 }
    states.a = { rate = "w", initial = 0, final = 0 }
    controls = { v = {}, w = {} }
    cost.running = "v^2 + w^2")toml"),
                                "bullock");
  EXPECT_EQ(ending(outcome), "converged feasible");
  EXPECT_TRUE(certified(outcome.solution));
}

TEST(BullockSweeps, AgreeWhereMoreThanOneApplies) {
  for (const bool fixed_end : {false, true}) {
    const Problem problem = coupled_problem(fixed_end);
    const char* special = fixed_end ? "sweep=fixed-end" : "sweep=free-end";
    const Solution one = report_runs(problem, 1, {special, "weight=0.5"});
    const Solution other = report_runs(problem, 1, {"sweep=general", "weight=0.5"});
    EXPECT_GT(distance(one.trajectory, report_runs(problem, 0).trajectory), 0.1);
    EXPECT_LT(distance(one.trajectory, other.trajectory), 1e-4) << special;
  }
}

TEST(BullockSweeps, OneThatDoesNotApplyIsRefused) {
  const Outcome outcome = solve_catalogue("bullock-d", "bullock", 1e-6, {"sweep=free-end"});
  EXPECT_EQ(outcome.record.status, Status::unsupported);
  EXPECT_NE(outcome.record.message.find("sweep=general"), std::string::npos);
}

TEST(BullockSweeps, ConvergeQuadratically) {
  for (const bool fixed_end : {false, true}) {
    const Problem problem = coupled_problem(fixed_end);
    const Trajectory answer = report_runs(problem, 12).trajectory;
    double before = distance(report_runs(problem, 1).trajectory, answer);
    EXPECT_GT(before, 1e-3);
    for (int runs = 2; runs <= 4; ++runs) {
      const double error = distance(report_runs(problem, runs).trajectory, answer);
      EXPECT_LT(error, 3 * before * before + 1e-6) << fixed_end << ", run " << runs;
      before = error;
    }
    EXPECT_LT(before, 1e-5);
  }
}

TEST(BullockSweeps, AllocateNothingInAnIteration) {
  const Problem problem = load_problem("bullock-d");
  Plant plant(problem);
  const Path start = plant.to_path(guessed_trajectory(problem, uniform_mesh(0, 5, 100)));
  const auto count = [&](int iterations) {
    Progress first({iterations});
    Progress second({iterations});
    Path path = start;
    Solution solution;
    NodalControls controls(plant, start);
    const std::int64_t before = testing::allocations();
    iterate(plant, {Case::general, Acceptance::listing, 10, 0.1, 1e-9}, first, path, solution);
    descend(controls, 1e-9, cold_penalty_factor, second, solution);
    EXPECT_EQ(first.iterations() + second.iterations(), 2 * iterations);
    return testing::allocations() - before;
  };
  count(4); // compiles the model
  EXPECT_EQ(count(4), count(6));
}

/// Minimises the integral of u^2 - x^2 over so many copies of x' = u, with fixed ends.
Solution jacobi_example(double horizon, double end, int copies = 1) {
  Problem problem;
  problem.final_time = horizon;
  for (int i = 0; i < copies; ++i) {
    const Expression x = problem.add_state(fmt::format("x{}", i), 0, end);
    const Expression u = problem.add_control(fmt::format("u{}", i));
    problem.states[i].rate = u;
    problem.running_cost = problem.running_cost + u * u - x * x;
  }
  return solve(problem, "bullock").solution;
}

TEST(BullockSufficiency, IsCertifiedBelowPiAndRefusedAbove) {
  for (const double end : {0.0, 1.0}) {
    const Solution below = jacobi_example(3.1, end);
    EXPECT_TRUE(below.converged() && certified(below));
    EXPECT_NEAR(below.claimed_cost.value_or(1), end / std::tan(3.1), 1e-4);
    // With two copies det M has a double root, and does not change its sign.
    for (const int copies : {1, 2}) {
      const Solution above = jacobi_example(3.2, end, copies);
      EXPECT_FALSE(above.converged() || certified(above) || above.tables.contains("gains"));
      EXPECT_NEAR(std::get<double>(above.details.at("conjugate_point_time")),
                  3.2 - std::numbers::pi, 0.01);
    }
  }
}

TEST(BullockFeedback, GainsAreThoseOfTheRiccatiEquation) {
  const Table gains = solve_catalogue("bullock-a", "bullock", 1e-6).solution.tables.at("gains");
  EXPECT_EQ(gains.columns, (std::vector<std::string>{"t", "closed_loop", "du/dx1", "du/dx2"}));
  EXPECT_NEAR(gains.values[0][2], -0.414211029, 2e-4);
  EXPECT_NEAR(gains.values[0][3], -1.352189516, 2e-4);
}

TEST(BullockFeedback, MissShrinksWithTheSquareOfTheDisturbance) {
  SolveSettings settings;
  settings.tolerance = 1e-8;
  const Problem problem = load_problem("bullock-d");
  const Solution solution = solve(problem, "bullock", settings).solution;
  const auto miss = [&](double disturbance) {
    const Trajectory flown = fly_feedback(problem, solution, {1 + disturbance, -disturbance});
    const double* end = flown.states[flown.rows() - 1];
    return std::abs(end[1] - end[0] - 1);
  };
  // The term in the square is so small here that the cube outweighs it beyond 0.02.
  EXPECT_NEAR(miss(0.004) / miss(0.002), 4, 0.7);
  EXPECT_NEAR(miss(0.002) / miss(0.001), 4, 0.4);
  EXPECT_LT(miss(0.2), 1e-5);
  EXPECT_LT(miss(0), 1e-8);
  EXPECT_THROW(fly_feedback(problem, solution, {1}), InputError);
  EXPECT_THROW(fly_feedback(problem, Solution(), {1, 0}), InputError);
}

TEST(BullockFeedback, FliesInRealTimeWhenTheFinalTimeIsFree) {
  const Problem problem = parse_problem(free_time);
  const Solution solution = solve(problem, "bullock").solution;
  const Trajectory flown = fly_feedback(problem, solution, {0.1, -0.1});
  EXPECT_EQ(flown.times.back(), solution.trajectory.parameters[0]);
  EXPECT_NEAR(flown.states[flown.rows() - 1][0], 1, 1e-6);
}

} // namespace
} // namespace ocbench::bullock
