// What all of Kao's and Miele's solvers must do on the papers' class of problems.
#include <algorithm>
#include <cmath>

#include <gtest/gtest.h>

#include "core/option_parsing.hpp"
#include "registry.hpp"
#include "testing/allocations.hpp"
#include "testing/solving.hpp"

namespace ocbench {
namespace {

class EveryVariant : public ::testing::TestWithParam<std::string> {
protected:
  static Outcome expect_optimal(const std::string& text, double optimum) {
    Outcome outcome = testing::solve_text(text, GetParam(), 1e-5, optimum);
    EXPECT_EQ(testing::ending(outcome), "converged optimal") << text;
    return outcome;
  }
};

TEST_P(EveryVariant, IsOptimalOnKaosAndBullocksExamples) {
  for (const char* problem : {"kao-7-1", "kao-7-2", "kao-7-3", "kao-7-4", "bullock-a", "bullock-b",
                              "bullock-c", "bullock-d"}) {
    EXPECT_EQ(testing::ending(testing::solve_catalogue(problem, GetParam(), 1e-4)),
              "converged optimal")
        << problem;
  }
}

TEST_P(EveryVariant, IsOptimalThroughTheSineTransform) {
  for (const char* problem : {"burachik-pho-1", "edge-6-2"}) {
    EXPECT_EQ(testing::ending(testing::solve_catalogue(problem, GetParam(), 1e-4)),
              "converged optimal")
        << problem;
  }
}

TEST_P(EveryVariant, SolvesKaosFirstExampleAsPublished) {
  const SolveSettings settings{
      .tolerance = 1e-4, .optimum = built_in_optima().at("kao-7-1"), .published = true};
  const Outcome outcome = solve(reference_problem("kao-7-1"), GetParam(), settings);
  EXPECT_EQ(testing::ending(outcome), "converged optimal");
  EXPECT_TRUE(outcome.record.extensions.empty());
}

TEST_P(EveryVariant, NamesOnlyTheExtensionsThatActed) {
  const auto acted = [](const char* problem, const char* extension) {
    const auto names = testing::solve_catalogue(problem, GetParam(), 1e-4).record.extensions;
    return std::count(names.begin(), names.end(), extension) == 1;
  };
  // The first has terminal constraints and is soon solved. The second has none, and takes long.
  EXPECT_TRUE(acted("kao-7-4", "orthonormalisation"));
  EXPECT_FALSE(acted("kao-7-4", "acceleration"));
  EXPECT_FALSE(acted("bullock-c", "orthonormalisation"));
  EXPECT_TRUE(acted("bullock-c", "acceleration"));
}

TEST_P(EveryVariant, FindsAFreeFinalTime) {
  // The cost is (T - 1) + 2 / (T - 1), with u = 2 / (T - 1).
  const Outcome outcome = expect_optimal(R"(time = { initial = 1, final = "T" }
      parameters.T = { guess = 2 }
      states.x = { rate = "u", initial = 0, final = 2 }
      controls.u = {}
      cost.running = "1 + u^2/2")",
                                         2 * std::sqrt(2.0));
  EXPECT_NEAR(outcome.solution.trajectory.parameters.at(0), 1 + std::sqrt(2.0), 1e-2);
  EXPECT_NEAR(outcome.solution.trajectory.costates[0][0], -std::sqrt(2.0), 1e-2);
}

TEST_P(EveryVariant, TakesExplicitTimeATerminalCostAndACurvedTarget) {
  // Under constant controls the end is (u, v), and the nearest point of the circle is (1, 0).
  const Outcome outcome = expect_optimal(R"(time.final = 1
      states.x = { rate = "u + 2*t - 1", initial = 0 }
      states.y = { rate = "v", initial = 0 }
      controls = { u = { guess = 0.2 }, v = { guess = 1 } }
      cost = { running = "u^2 + v^2", terminal = "-x" }
      constraints.terminal = ["x^2 + y^2 == 1"])",
                                         0);
  EXPECT_NEAR(outcome.solution.terminal_multipliers.at(0), -0.5, 1e-2);
}

TEST_P(EveryVariant, SolvesProblemsWithNoControlOrNoFreedom) {
  const std::string growth = R"(time.final = 1
      parameters.a = { guess = 0.1 }
      states.x = { rate = "a*x", initial = 1 }
      )";
  expect_optimal(growth + "cost.terminal = '(x - 2)^2'", 0);
  expect_optimal(growth + "cost.running = 'a'\nconstraints.terminal = ['x == 2']", std::log(2.0));
}

TEST_P(EveryVariant, IsNotMisledByUnits) {
  for (const std::string unit : {"1e-4", "1e4"}) {
    expect_optimal("constants.c = " + unit + R"toml(
        time.final = 1
        states.x = { rate = "u", initial = "c" }
        controls.u = {}
        cost.running = "(x^2 + u^2)/c^2")toml",
                   std::tanh(1.0));
  }
}

TEST_P(EveryVariant, DoesNotTakeASmallCostForAConvergedOne) {
  // The guess is feasible and costs 1e-7. The optimum is tanh(1) times that.
  const Problem problem = parse_problem(R"toml(time.final = 1
      states.x = { rate = "u", initial = 1 }
      controls.u = {}
      cost.running = "1e-7*(x^2 + u^2)")toml");
  SolveSettings settings{.tolerance = 1e-4,
                         .options = {"max_iterations=200"},
                         .optimum = Optimum{1e-7 * std::tanh(1.0), 0, {}}};
  EXPECT_EQ(testing::ending(solve(problem, GetParam(), settings)), "converged optimal");
  settings.published = true;
  const Record published = solve(problem, GetParam(), settings).record;
  EXPECT_EQ(published.status == Status::converged, published.judgement.verdict == Verdict::optimal);
}

TEST_P(EveryVariant, MovesAControlWhoseUnitsHideItsGradient) {
  // In common units the two controls are alike, and share the work.
  expect_optimal(R"(time.final = 1
      states.x = { rate = "1e-3*u + 1e2*v", initial = 1, final = 0 }
      controls = { u = {}, v = {} }
      cost.running = "1e-6*u^2 + 1e4*v^2")",
                 0.5);
}

TEST_P(EveryVariant, DoesNotTradeTheConstraintsForANegativeDuration) {
  // Zermelo's ship in a shearing current. The optimum is that of the ipopt solver at 1e-7.
  expect_optimal(R"toml(time.final = "T"
      parameters.T = { guess = 5 }
      states.x = { rate = "cos(p) - y", initial = 3.66, final = 0 }
      states.y = { rate = "sin(p)", initial = -1.86, final = 0 }
      controls.p = { guess = "1.8 + 2.4*t/T" }
      cost.terminal = "T")toml",
                 5.457865);
}

TEST_P(EveryVariant, AllocatesNothingInAnIteration) {
  const Solver& solver = find_solver(GetParam());
  const Problem problem = parse_problem(R"toml(time.final = 1
      states.x = { rate = "2*sin(u)", initial = 1, final = 0.5 }
      controls.u = {}
      cost.running = "x^2")toml");
  const Options options = resolve_options(solver, {"accelerate_after=5"});
  const auto allocations_in = [&](int iterations) {
    Progress progress({iterations});
    const auto before = testing::allocations();
    solver.solve(problem, {options, progress, 1e-12, 40});
    EXPECT_EQ(progress.iterations(), iterations);
    return testing::allocations() - before;
  };
  allocations_in(20); // compiles the model
  // Kao's table of cycles is copied out at the end, into room that doubles.
  EXPECT_LE(allocations_in(90), allocations_in(30) + 3);
}

INSTANTIATE_TEST_SUITE_P(Restoration, EveryVariant,
                         ::testing::Values("kao-a1", "kao-a2", "kao-a3", "kao-b1", "kao-b2",
                                           "kao-b3", "miele-1", "miele-2", "miele-3", "miele-4",
                                           "miele-5", "miele-6", "miele-7", "miele-sgra"),
                         [](const auto& test) {
                           std::string name = test.param;
                           std::replace(name.begin(), name.end(), '-', '_');
                           return name;
                         });

} // namespace
} // namespace ocbench
