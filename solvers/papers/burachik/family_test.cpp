#include <algorithm>
#include <cmath>

#include <gtest/gtest.h>

#include "numerics/dense.hpp"
#include "reproduction/burachik/extremal.hpp"
#include "testing/solving.hpp"

namespace ocbench::burachik {
namespace {

using testing::ending;
using testing::solve_catalogue;
using testing::solve_text;

const std::string solver = "douglas-rachford";
const std::string success = "converged optimal";

Outcome solve_with(const Problem& problem, std::vector<std::string> options = {},
                   std::optional<int> steps = {}, double tolerance = 1e-6) {
  SolveSettings settings;
  settings.options = std::move(options);
  settings.steps = steps;
  settings.tolerance = tolerance;
  return solve(problem, solver, settings);
}

bool finished_on_active_set(const Outcome& outcome) {
  return std::get<bool>(outcome.record.details.at("active_set_finish"));
}

/// A problem on [0, 1] with one state x and one control u.
std::string scalar(const std::string& state, const std::string& control, const std::string& cost) {
  return "[time]\nfinal = 1\n[states]\nx = {" + state + "}\n[controls]\nu = {" + control +
         "}\n[cost]\n" + cost + "\n";
}

Problem with_control_bounds_scaled(const std::string& name, double factor) {
  Problem problem = reference_problem(name);
  for (Variable& control : problem.controls) {
    control.lower *= factor;
    control.upper *= factor;
  }
  return problem;
}

TEST(DouglasRachford, SolvesControlBoundsBySplittingAlone) {
  for (const char* name : {"burachik-pho-1", "burachik-psm-1", "bullock-a", "kao-7-3", "kao-7-4"}) {
    for (const double tolerance : {1e-4, 1e-6}) {
      const Outcome outcome = solve_catalogue(name, solver, tolerance);
      EXPECT_EQ(ending(outcome), success) << name;
      EXPECT_FALSE(finished_on_active_set(outcome)) << name;
    }
  }
}

TEST(DouglasRachford, SolvesStateBoundsAndSingularArcsAndSaysThatItUsedTheFinish) {
  for (const char* name :
       {"burachik-pho-2", "burachik-psm-2", "bryson-denham", "edge-6-2", "edge-6-3", "fuller"}) {
    const Outcome outcome = solve_catalogue(name, solver, 1e-4);
    EXPECT_EQ(ending(outcome), success) << name;
    EXPECT_TRUE(finished_on_active_set(outcome)) << name;
  }
  const Outcome plain =
      solve_catalogue("burachik-pho-2", solver, 1e-4, {"active_set_finish=false"});
  EXPECT_EQ(ending(plain), success);
  EXPECT_FALSE(finished_on_active_set(plain));
}

TEST(PeacemanRachford, SolvesTheOscillatorAndIsSlowWithThePapersGamma) {
  EXPECT_EQ(ending(solve_catalogue("burachik-pho-1", "peaceman-rachford", 1e-4)), success);
  const auto iterations = [](const std::string& relaxation) {
    return solve_with(reference_problem("burachik-pho-1"),
                      {relaxation, "gamma=0.6", "anderson_memory=0", "active_set_finish=false"},
                      100)
        .solution.iterations;
  };
  EXPECT_GT(iterations("relaxation=2"), 5 * iterations("relaxation=1"));
}

TEST(DouglasRachford, AsPublishedUsesNoExtensionAndReturnsThePointInTheBox) {
  const Outcome published = testing::solve_published("burachik-pho-1", solver, 1e-4);
  EXPECT_EQ(ending(published), success);
  EXPECT_TRUE(published.record.extensions.empty());
  const Matrix& controls = published.solution.trajectory.controls;
  EXPECT_EQ(*std::max_element(controls.begin(), controls.end()), 0.1);
  EXPECT_EQ(solve_catalogue("burachik-pho-2", solver, 1e-4).record.extensions,
            (std::vector<std::string>{"active-set-finish", "adaptive-gamma", "anderson"}));
}

TEST(PeacemanRachford, AsPublishedRunsOutOfIterationsAndSaysSo) {
  const Outcome outcome =
      testing::solve_published("burachik-psm-1", "peaceman-rachford", 1e-4, {"max_iterations=500"});
  EXPECT_EQ(outcome.record.status, Status::iteration_limit);
  EXPECT_TRUE(outcome.record.extensions.empty());
}

TEST(DouglasRachford, ConvergesOnALongHorizonWhereShootingDoesNot) {
  Problem problem = reference_problem("burachik-pho-1");
  problem.final_time = 16 * M_PI;
  const Outcome outcome = solve_with(problem, {}, {}, 1e-4);
  EXPECT_EQ(ending(outcome), "converged feasible");
  // The oscillator is all but at rest by 2 pi, so more time hardly lowers the cost.
  EXPECT_NEAR(outcome.record.judgement.cost.value_or(0), built_in_optima().at(problem.name).cost,
              1e-4);
  EXPECT_FALSE(
      solve_with(problem, {"projector=shooting", "anderson_memory=0", "max_iterations=200"}, 999)
          .solution.converged());
}

TEST(DouglasRachford, KeepsShootingOffMeshesTooCoarseForIt) {
  const Problem problem = reference_problem("burachik-psm-1");
  const Solution fixed = solve_with(problem, {"projector=shooting"}, 1000, 1e-4).solution;
  EXPECT_TRUE(fixed.converged()) << fixed.message;
  EXPECT_LT(fixed.iterations, 100);
  const Solution refined = solve_with(problem, {"projector=shooting"}, {}, 1e-2).solution;
  EXPECT_TRUE(refined.converged()) << refined.message;
  EXPECT_NEAR(refined.claimed_cost.value(), 3.0922, 0.03);
}

TEST(DouglasRachford, TakesAsManyIterationsAsAnIndependentRunOfThePapersAlgorithm) {
  for (const auto& [name, count] :
       {std::pair{"burachik-pho-1", 29}, {"burachik-psm-1-as-run", 38}}) {
    const SolveSettings settings = paper_settings(solver, name).value();
    EXPECT_NEAR(solve(reference_problem(name), solver, settings).solution.iterations, count, 3);
  }
}

TEST(DouglasRachford, AgreesWithIpoptOnATimeVaryingProblem) {
  const Problem problem = parse_problem(R"toml(
    [time]
    initial = 1
    final = 4
    [states]
    x = { rate = "v + 0.1*sin(3*t)", initial = 1, lower = -0.1 }
    v = { rate = "-(1 + t/2)*x + (1 + 0.3*cos(t))*u", initial = 0, final = 0, lower = -0.9 }
    [controls]
    u = { lower = -1, upper = 1.5 }
    [cost]
    running = "exp(-t)*(x - sin(t))^2 + 0.1*t*u^2 + 0.2*v"
    terminal = "(x - v - 1)^2"
  )toml");
  const Outcome ours = solve_with(problem);
  const Outcome baseline = solve(problem, "ipopt");
  ASSERT_EQ(ending(ours), "converged feasible");
  ASSERT_EQ(ending(baseline), "converged feasible");
  const double cost = ours.record.judgement.cost.value_or(0);
  EXPECT_NEAR(cost, baseline.record.judgement.cost.value_or(0), 2e-6);
  EXPECT_NEAR(cost, ours.record.claimed_cost.value_or(0), 1e-6);
  for (int i = 0; i < 2; ++i) {
    EXPECT_NEAR(ours.solution.trajectory.costates[0][i],
                baseline.solution.trajectory.costates[0][i], 2e-3);
  }
}

TEST(DouglasRachford, TakesTheWiderClass) {
  const std::vector<std::pair<std::string, double>> cases = {
      // An affine term and a linear cost: u = t - 1.
      {scalar("rate = 'u + 2', initial = 0", "", "running = 'u^2/2 + x'"), 5.0 / 6},
      // A free start, a control held at zero, and a maximised terminal cost: x = 1/2.
      {scalar("rate = 'u'", "lower = 0, upper = 0",
              "running = '-x^2'\nterminal = '-(x - 1)^2'\nsense = 'maximize'"),
       -0.5},
      // A linear programme.
      {scalar("rate = 'u', initial = 0", "lower = -1, upper = 2", "terminal = 'x'"), -1},
      // A weak control must be huge to keep a bound, which is not infeasibility.
      {scalar("rate = '1e-4*u - 1', initial = 0.5, lower = 0", "", "running = 'u^2'"), 2.5e7},
      // Terminal constraints that repeat one another.
      {scalar("rate = 'u', initial = 0, final = 1", "",
              "running = 'u^2'\n[constraints]\nterminal = ['2*x == 2']"),
       1},
      // No control at all.
      {"[time]\nfinal = 1\n[states]\nx = { rate = '1' }\n[cost]\nrunning = 'x^2'", 1.0 / 12}};
  for (const auto& [text, optimum] : cases) {
    EXPECT_EQ(ending(solve_text(text, solver, 1e-6, optimum)), success) << text;
  }
}

TEST(DouglasRachford, GivesTheTrueCostatesAndMultipliers) {
  const Problem problem = reference_problem("burachik-pho-2");
  const Extremal truth = find_extremal(problem);
  const Solution solution = solve_with(problem, {}, 1000).solution;
  const Trajectory exact = sample(problem, truth, solution.trajectory.times);
  const Table& table = solution.tables.at("multipliers");
  ASSERT_EQ(table.columns, (std::vector<std::string>{"t", "lower_x1", "upper_x1"}));
  double mass = 0;
  for (int k = 0; k < exact.rows(); ++k) {
    const double time = exact.times[k];
    if (std::abs(time - truth.entry_time) > 0.02) {
      EXPECT_NEAR(solution.trajectory.costates[k][0], exact.costates[k][0], 2e-4) << time;
    }
    if (time < truth.entry_time - 0.02 || time > truth.exit_time + 0.02) {
      EXPECT_EQ(table.values[k][1], 0) << time;
    }
    EXPECT_EQ(table.values[k][2], 0);
    mass += table.values[k][1] * exact.times[1];
  }
  EXPECT_NEAR(mass, truth.multiplier_mass, 1e-4);
  EXPECT_NEAR(solution.terminal_multipliers[1], exact.costates[1000][1], 1e-4);
}

TEST(DouglasRachford, KeepsCostatesAccurateUnderUnstableDynamics) {
  Problem problem =
      parse_problem(scalar("rate = 'x + u', initial = 1, final = 0", "", "running = 'u^2/2'"));
  problem.final_time = 60;
  const Trajectory found = solve_with(problem, {}, 6000).solution.trajectory;
  for (int k = 0; k < found.rows(); k += 100) {
    EXPECT_NEAR(found.costates[k][0], 2 * std::exp(-found.times[k]), 1e-4);
    EXPECT_NEAR(found.states[k][0], std::exp(-found.times[k]), 1e-4);
  }
}

// The oscillator stays feasible until its control bounds are scaled by 0.312, or 0.782 with the
// floor.
TEST(DouglasRachford, TellsBoundsThatCannotBeMetFromThoseThatBarelyCan) {
  const auto status = [](const std::string& name, double factor,
                         std::vector<std::string> options = {}) {
    return solve_with(with_control_bounds_scaled(name, factor), std::move(options), {}, 1e-4)
        .solution.status;
  };
  EXPECT_EQ(status("burachik-pho-1", 0.30), Status::infeasible);
  EXPECT_EQ(status("burachik-pho-1", 0.313), Status::converged);
  EXPECT_EQ(status("burachik-pho-2", 0.77), Status::infeasible);
  EXPECT_EQ(status("burachik-pho-2", 0.79), Status::converged);
  EXPECT_EQ(status("burachik-pho-1", 0.1, {"active_set_finish=false"}), Status::infeasible);
}

TEST(DouglasRachford, DoesNotConvergeWithoutAnAnswer) {
  const auto status = [](const std::string& text) {
    return solve_with(parse_problem(text)).solution.status;
  };
  EXPECT_EQ(status(scalar("rate = '1', initial = 0, final = 2", "", "running = 'u^2'")),
            Status::infeasible);
  EXPECT_EQ(status(scalar("rate = 'u', initial = 0", "", "terminal = 'x'")), Status::stalled);
  EXPECT_EQ(status(scalar("rate = 'u*sqrt(t - 0.5)', initial = 0", "", "running = 'u^2'")),
            Status::non_finite);
}

TEST(DouglasRachford, NamesTheTermThatDoesNotFit) {
  const std::string linear = "rate = 'u', initial = 1";
  const std::vector<std::pair<std::string, std::string>> cases = {
      {scalar("rate = 'u - 3*t*(x + sin(x))', initial = 1", "", "running = 'u^2'"),
       "rate of x has the term sin(x),"},
      {scalar("rate = 'x*u + x', initial = 1", "", "running = 'u^2'"), "the term x*u,"},
      {scalar(linear, "", "running = '(u^2 + x^4)/2'"), "running cost has the term x^4,"},
      {scalar(linear, "", "running = '(x + u)^2'"), "a term in x*u"},
      {scalar(linear, "", "running = 'u^2 + (0.5 - t)*x^2'"), "not convex"},
      {scalar(linear, "", "running = 'u^2'\nterminal = '-x^2'"), "terminal cost"},
      {scalar(linear, "", "running = 'u^2'\n[constraints]\nterminal = ['x^2 == 4']"),
       "the term x^2,"}};
  for (const auto& [text, words] : cases) {
    const Solution solution = solve_with(parse_problem(text)).solution;
    EXPECT_EQ(solution.status, Status::unsupported) << text;
    EXPECT_NE(solution.message.find(words), std::string::npos) << solution.message;
  }
  EXPECT_EQ(solve_with(reference_problem("bullock-a"), {"projector=shooting"}).solution.status,
            Status::unsupported);
}

} // namespace
} // namespace ocbench::burachik
