// Small members of the families in tools/benchmarks/large. The limits are on work, not on time.

#include <fmt/format.h>
#include <gtest/gtest.h>

#include "testing/solving.hpp"

namespace ocbench {
namespace {

Problem heated_rod(int nodes) {
  std::string text = "time.final = 1\ncontrols.u = { lower = 0, upper = 1.5 }\n";
  for (int i = 0; i < nodes; ++i) {
    text += fmt::format("states.y{0} = {{ rate = '400*({1} - 2*y{0} + y{2}) - y{0}^3', initial = "
                        "0, upper = 0.9 }}\n",
                        i, i == 0 ? "u" : fmt::format("y{}", i - 1), std::min(i + 1, nodes - 1));
  }
  return parse_problem(text + fmt::format("cost.running = '(y{} - 0.6)^2 + 0.01*u^2'", nodes - 1));
}

Problem masses_in_a_row(int masses) {
  Problem problem;
  problem.final_time = 10;
  for (int i = 0; i < masses; ++i) {
    const Expression position = problem.add_state(fmt::format("p{}", i), i < 2 ? 1 : 0);
    const Expression speed = problem.add_state(fmt::format("v{}", i), 0);
    const Expression force = i % 4 == 0 ? problem.add_control(fmt::format("u{}", i), -0.2, 0.2) : 0;
    const Expression before = i > 0 ? Expression::state(2 * i - 2) : 0;
    const Expression after = i + 1 < masses ? Expression::state(2 * i + 2) : 0;
    problem.states[2 * i].rate = speed;
    problem.states[2 * i + 1].rate = before - 2 * position + after + force;
    problem.running_cost =
        problem.running_cost + 0.5 * (position * position + speed * speed + force * force);
  }
  return problem;
}

TEST(LargeProblems, AStiffChainIsSolvedFromItsFirstStartOnFewSteps) {
  // The optimum is that of tools/benchmarks/large/optima.json.
  const Outcome outcome =
      solve(heated_rod(20), "riccati", {.optimum = Optimum{0.07725589, 2e-7, {}}});
  EXPECT_EQ(testing::ending(outcome), "converged optimal");
  EXPECT_EQ(std::get<std::string>(outcome.record.details.at("scheme")), "radau");
  EXPECT_EQ(std::get<std::int64_t>(outcome.record.details.at("starts")), 1);
  EXPECT_LE(std::get<std::int64_t>(outcome.record.details.at("meshes")), 4);
  EXPECT_LT(outcome.solution.steps, 600);
}

TEST(LargeProblems, IpoptAndRiccatiAgreeOnALongChainInFewIterations) {
  const Problem problem = masses_in_a_row(16);
  const Solution ours = solve(problem, "riccati", {.steps = 20}).solution;
  const Solution baseline = solve(problem, "ipopt", {.steps = 20}).solution;
  ASSERT_TRUE(ours.converged()) << ours.message;
  EXPECT_LT(ours.iterations, 15);
  if (baseline.status == Status::unsupported) {
    GTEST_SKIP() << baseline.message;
  }
  EXPECT_LT(baseline.iterations, 15);
  EXPECT_NEAR(ours.claimed_cost.value_or(0), baseline.claimed_cost.value_or(1), 1e-6);
}

TEST(LargeProblems, ALongLinearProgramTakesFewIterations) {
  const Problem battery = parse_problem(R"toml(
    time.final = 1000
    states.stored = { rate = "0.9*buy - sell", initial = 2, lower = 0, upper = 4 }
    controls = { buy = { lower = 0, upper = 1 }, sell = { lower = 0, upper = 1 } }
    cost.running = "(50 + 20*sin(t/4) + 9*sin(t^2/700))*(buy - sell)")toml");
  const Solution solution = solve(battery, "riccati", {.steps = 1000}).solution;
  EXPECT_TRUE(solution.converged()) << solution.message;
  EXPECT_LT(solution.iterations, 30);
}

TEST(LargeProblems, AQuadraticProgramThatIsNotConvexStaysNearItsGuess) {
  // Both bounds are local minima, and from the centre the cost falls towards the lower one.
  const Problem problem = parse_problem(R"toml(
    time.final = 1
    states.x = { rate = "u", initial = 0 }
    controls.u = { lower = -1, upper = 1, guess = 0.9 }
    cost.terminal = "0.2*x - x^2")toml");
  EXPECT_NEAR(solve(problem).solution.claimed_cost.value_or(0), -0.8, 1e-5);
}

#ifndef __SANITIZE_ADDRESS__ // There it would take minutes.
TEST(LargeProblems, RowsKeepTheBoundsOfControlsThatEqualitiesDetermine) {
  EXPECT_EQ(
      testing::ending(testing::solve_catalogue("heat-rod", "riccati", 1e-6, {"scheme=radau"})),
      "converged optimal");
}
#endif

} // namespace
} // namespace ocbench
