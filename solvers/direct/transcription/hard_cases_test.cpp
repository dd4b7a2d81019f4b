// One small problem for each kind of difficulty that the direct methods have a mechanism for.

#include <algorithm>
#include <cmath>

#include <gtest/gtest.h>

#include "core/option_parsing.hpp"
#include "pipeline.hpp"
#include "registry.hpp"
#include "testing/solving.hpp"

namespace ocbench {
namespace {

using testing::ending;

Solution solved(const std::string& text, const std::string& name = "riccati",
                const Solution* warm = nullptr) {
  const Solver& solver = find_solver(name);
  const Options options = resolve_options(solver);
  if (warm == nullptr) {
    return run_solver(solver, parse_problem(text), options, {1e-6});
  }
  Progress progress;
  return solver.solve(parse_problem(text), {options, progress, 1e-6, {}, warm});
}

void expect_optimal(const std::string& text, double optimum,
                    std::vector<std::string> options = {}) {
  EXPECT_EQ(ending(testing::solve_text(text, "riccati", 1e-6, optimum, std::move(options))),
            "converged optimal")
      << text;
}

void expect_words(const Solution& solution, Status status, const std::vector<std::string>& words) {
  EXPECT_EQ(solution.status, status) << solution.message;
  for (const std::string& word : words) {
    EXPECT_NE(solution.message.find(word), std::string::npos) << solution.message;
  }
}

TEST(HardCases, AFreeTimeThatCollapses) {
  expect_optimal(R"toml(
    time.final = "T"
    parameters.T.lower = 0
    states.x = { rate = "v", initial = 1, final = 0, lower = 0, upper = 5 }
    states.v = { rate = "u", initial = 2, final = 0, lower = -2, upper = 3 }
    controls.u = { lower = -1, upper = 1 }
    cost.terminal = "T"
    constraints.path = ["u^2 <= 100"])toml",
                 2 + 2 * std::sqrt(3.0));
}

TEST(HardCases, AStateThatStartsTiny) {
  // The cost is the logistic growth at the least rate.
  expect_optimal(R"toml(
    time.final = 40
    states.x = { rate = "(1 - u)*x*(1 - x/1e7)", initial = 1, lower = 0 }
    controls.u = { lower = 0, upper = 0.5 }
    cost.terminal = "x")toml",
                 1e7 / (1 + (1e7 - 1) * std::exp(-20.0)));
}

TEST(HardCases, AGuessFromWhichNothingFeasibleIsFound) {
  for (const double guess : {0.25, 0.5}) {
    Problem problem = load_problem("sir-budget-million");
    problem.controls[0].guess = guess;
    const Optimum& optimum = built_in_optima().at(problem.name);
    EXPECT_EQ(ending(solve(problem, "riccati", {.optimum = optimum})), "converged optimal");
  }
}

TEST(HardCases, IpoptOnACostThatIsTheSameOnEveryPath) {
  EXPECT_EQ(ending(testing::solve_catalogue("obstacle", "ipopt", 1e-6, {"max_steps=2000"})),
            "converged optimal");
}

TEST(HardCases, ADefaultGuessOutsideTheDomain) {
  const std::string start = "time.final = 2\nstates.x = { rate = '-u', initial = 6, final = 0 }\n"
                            "controls.u = {}\ncost.running = ";
  expect_optimal(start + "'-log(u)'", -2 * std::log(3.0));
  expect_optimal(start + "'-sqrt(u - 1)'", -2 * std::sqrt(2.0));
  expect_optimal(start + "'1/u'", 2.0 / 3);
}

// Where the first start runs off to depends on round-off, so it is tried on many first meshes.
TEST(HardCases, APoleAtABound) {
  for (int steps = 40; steps <= 60; steps += 2) {
    expect_optimal(R"toml(
    time.final = 120
    states.K = { rate = "u - 0.1*K", initial = 1, lower = 0 }
    controls.u = {}
    cost = { running = "exp(-0.15*t)*(0.2*K - u - K*(u/K - 0.1)^2)", sense = "maximize" })toml",
                   0.7614835193, {"initial_steps=" + std::to_string(steps)});
  }
}

TEST(HardCases, NoDerivativeAtTheStart) {
  // With v = sqrt(2 e) and a power of 1, the distance is (2 T)^1.5 / 3.
  expect_optimal(R"toml(
    time.final = "T"
    parameters.T = { guess = 1, lower = 0 }
    states.x = { rate = "sqrt(2*e)", initial = 0, final = 9 }
    states.e = { rate = "u", initial = 0, lower = 0 }
    controls.u = { lower = 0, upper = 1, guess = 0.5 }
    cost.terminal = "T")toml",
                 4.5);
}

TEST(HardCases, AControlThatAPathEqualityDetermines) {
  const std::string text = R"toml(
    time.final = 1
    states.x = { rate = "u", initial = 0, final = 1 }
    controls = { u = {}, w = { guess = 1 } }
    cost.running = "(u*w)^2"
    constraints.path = ["w == 1 + x^2"])toml";
  expect_optimal(text, 16.0 / 9);
  const Solution solution = solved(text);
  EXPECT_GT(solution.trajectory.rows(), 2 * solution.steps);
}

TEST(HardCases, QuadraticControlsBecomeRows) {
  expect_optimal("time.final = 2\nstates.x = { rate = 'u', initial = 1 }\ncontrols.u = {}\n"
                 "cost.running = 'x^2 + u^2'",
                 std::tanh(2.0), {"scheme=radau", "initial_steps=4"});
}

TEST(HardCases, RefinementEndsWhenTheErrorsStopFalling) {
  const Outcome outcome = testing::solve_catalogue("kao-7-4", "riccati", 1e-15);
  EXPECT_FALSE(outcome.solution.converged());
  EXPECT_NE(outcome.solution.message.find("would not lower"), std::string::npos)
      << outcome.solution.message;
}

TEST(HardCases, OriginsAndFarBounds) {
  const std::string rest = "time.final = 1\nstates.v = { rate = 'u', initial = 0, final = 0 }\n";
  expect_optimal(
      rest + "states.x = { rate = 'v', initial = 6400500, final = 6400000, lower = 6400000 }\n"
             "controls.u = {}\ncost.running = 'u^2'",
      3e6);
  expect_optimal(rest + "states.x = { rate = 'v', initial = 0, final = 5e-5 }\n"
                        "controls.u = {}\ncost.running = 'u^2'",
                 3e-8);
  expect_optimal(rest + "states.x = { rate = 'v', initial = 0, final = 1, upper = 1e12 }\n"
                        "controls.u = { lower = -1e10, upper = 1e10 }\ncost.running = '1e-7*u^2'",
                 1.2e-6);
}

void expect_unbounded(const std::string& solver) {
  expect_words(solved("time.final = 1\nstates.capital = { rate = '-spend', initial = 10 }\n"
                      "controls.spend.guess = 1\ncost.running = '-log(spend)'",
                      solver),
               Status::stalled, {"unbounded", "ran off"});
}

TEST(HardCases, AnUnboundedCostNamesWhatRunsOff) { expect_unbounded("riccati"); }

TEST(HardCases, AnUnboundedCostUnderIpopt) { expect_unbounded("ipopt"); }

TEST(HardCases, InfeasibilityNamesTheConflict) {
  expect_words(solved("time.final = 3\nstates.x = { rate = 'u', initial = 0, final = 4 }\n"
                      "controls.u = { lower = -1, upper = 1 }\ncost.running = 'u^2'"),
               Status::infeasible, {"controls.u.upper from t = 0 to 3", "states.x.final at t = 3"});
  expect_words(
      solved("time.final = 10\ncontrols.w = { lower = -2, guess = 2 }\ncost.running = 'w^2'\n"
             "states.y = { rate = 'sqrt(w)*y + y', initial = -1, lower = -2 }"),
      Status::infeasible, {"states.y.lower", "w >= 0"});
}

TEST(HardCases, ARateThatJumpsWithAStateOrAParameter) {
  expect_optimal("time.final = 'T'\nparameters.T = { guess = 2, lower = 0 }\ncontrols.u = {}\n"
                 "states.x = { rate = 'if(x < 1, 1, 2)*u', initial = 0, final = 3 }\n"
                 "cost = { running = 'u^2', terminal = 'T' }",
                 4);
  expect_optimal("time.final = 2\nparameters.s = { guess = 0.5, lower = 0, upper = 2 }\n"
                 "states.x = { rate = 'if(t < s, 1, -1)', initial = 0 }\ncost.terminal = 'x^2 + s'",
                 0.9375);
}

TEST(HardCases, FrictionThatWouldStick) {
  // The force before the cart reverses is too weak to move it again.
  const Outcome outcome = testing::solve_text(
      "time.final = 3\nstates.x = { rate = 'v', initial = 0, final = 0 }\ncontrols.u = {}\n"
      "states.v = { rate = 'u - 0.3*sign(v)', initial = 1, final = -0.5 }\ncost.running = 'u^2'",
      "riccati", 1e-6, 0.97);
  EXPECT_EQ(ending(outcome), "converged optimal");
}

TEST(HardCases, StepsAlongARouteThatEndsOnOne) {
  const Outcome outcome = solve(parse_problem(R"toml(
    tables.slope = { x = [0, 2, 6, 10], y = [0, 0.1, -0.1, 0.05], interpolation = "previous" }
    tables.limit = { x = [0, 4, 7], y = [2, 1, 2], interpolation = "previous" }
    time.final = 11
    states.x = { rate = "v", initial = 0, final = 10 }
    states.v = { rate = "u - slope(x) - 0.05*v^2", initial = 0, final = 0 }
    controls.u = { lower = -1, upper = 1 }
    cost.running = "u^2"
    constraints.path = ["v <= limit(x)"])toml"),
                                "riccati", {});
  EXPECT_EQ(ending(outcome), "converged feasible");
}

TEST(HardCases, AConditionThatIsAKink) {
  expect_optimal("time.final = 5\nstates.x = { rate = 'v', initial = 4, final = 0 }\n"
                 "states.v = { rate = 'u', initial = 0, final = 0 }\n"
                 "controls.u = { lower = -1, upper = 1 }\ncost.running = 'if(u > 0, u, -3*u)'",
                 4);
}

TEST(HardCases, AControlThatRestsOnATablesKnot) {
  // The cheapest way to go anywhere is at the second knot, where the fuel for each metre is least.
  expect_optimal("tables.fuel = { x = [0, 1, 2, 3], y = [1, 1.2, 3, 4] }\ntime.final = 'T'\n"
                 "parameters.T.guess = 3\nstates.x = { rate = 'u', initial = 0, final = 5 }\n"
                 "controls.u = { lower = 0, upper = 1.8, guess = 0.5 }\ncost.running = 'fuel(u)'",
                 6);
}

TEST(HardCases, AFreeEndThatMustPassKnots) {
  expect_optimal(R"toml(
    tables.price = { x = [0, 1, 2, 3, 4], y = [4, 1, 2, 0.5, 8], interpolation = "previous" }
    time.final = "T"
    parameters.T.guess = 0.7
    states.x = { rate = "u", initial = 0, final = 3 }
    controls.u = {}
    cost = { running = "price(t)*u^2", terminal = "0.5*T" })toml",
                 4.4);
}

TEST(HardCases, CostatesJumpByAWaypointsMultiplier) {
  const Solution solution =
      solved("time.final = 2\nstates.x = { rate = 'u', initial = 0, final = 0 }\ncontrols.u = {}\n"
             "cost.running = 'u^2'\nconstraints.terminal = ['at(1, x) == 3']");
  const Trajectory& answer = solution.trajectory;
  const int row = static_cast<int>(std::ranges::find(answer.times, 1.0) - answer.times.begin());
  ASSERT_EQ(answer.times.at(row + 1), 1);
  EXPECT_NEAR(answer.costates[row][0], -6, 1e-6);
  EXPECT_NEAR(answer.costates[row + 1][0], 6, 1e-6);
  EXPECT_NEAR(solution.terminal_multipliers.at(0), 6, 1e-6);
  EXPECT_NEAR(solution.terminal_multipliers.at(1), -12, 1e-6);
}

TEST(HardCases, AParameterThatTheReadingsDoNotDetermine) {
  Problem problem = load_problem("gas-oil");
  problem.measurements.pop_back();
  const Record record = solve(problem).record;
  EXPECT_EQ(record.status, Status::converged) << record.message;
  EXPECT_NEAR(record.judgement.cost.value_or(0), 0.004614617, 1e-8);
}

TEST(HardCases, AWarmStartKeepsItsLocalOptimum) {
  // The well at -1 is the deeper. The start has only controls, and leads into the other.
  const std::string text = "time.final = 1\nstates.x = { rate = 'u', initial = 0 }\n"
                           "controls.u = { lower = -1.5, upper = 1.01, guess = -1 }\n"
                           "cost = { running = '1e-3*u^2', terminal = '(x^2 - 1)^2 + 0.1*x' }";
  Solution start;
  start.trajectory = {{0, 1}, Matrix(2, 1, std::nan("")), Matrix(2, 1, 1.0), {}, {}};
  const Solution solution = solved(text, "riccati", &start);
  ASSERT_TRUE(solution.converged()) << solution.message;
  EXPECT_NEAR(solution.trajectory.controls[0][0], 0.987, 1e-3);
  EXPECT_LT(solved(text).claimed_cost.value(), 0);
}

} // namespace
} // namespace ocbench
