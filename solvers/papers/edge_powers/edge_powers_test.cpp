#include <algorithm>
#include <cmath>

#include <gtest/gtest.h>

#include "model/guess.hpp"
#include "numerics/mesh.hpp"
#include "papers/edge_powers/published/control_space.hpp"
#include "papers/edge_powers/published/cost_functional.hpp"
#include "registry.hpp"
#include "testing/allocations.hpp"
#include "testing/solving.hpp"

namespace ocbench::edge_powers {
namespace {

using testing::ending;

const std::vector<std::string> quasi_newton = {"edge-davidon", "edge-projected", "edge-broyden"};
const std::vector<std::string> all_six = {"edge-gradient", "edge-cg1",       "edge-cg2",
                                          "edge-davidon",  "edge-projected", "edge-broyden"};

/// Nonlinear, with explicit time, two controls with their own bounds and scales, and a parameter.
Problem mixed_problem() {
  return parse_problem(R"toml(
    time = { initial = 0.5, final = 2 }
    parameters.p = { guess = 0.3, lower = -1 }
    states.x = { rate = "y*cos(t) + u*p", initial = 1 }
    states.y = { rate = "-sin(x) + v + u*y", initial = 0.2 }
    controls.u = { lower = -0.3, upper = 0.4, guess = "0.2*sin(3*t)" }
    controls.v = { lower = -0.5, guess = "0.1*t", scale = 2 }
    cost = { running = "x^2 + t*y^2 + 0.1*(u^2 + v^2) + 0.1*p^2", terminal = "(x - p)^2 + y^4" }
  )toml");
}

Solution iterate(const Problem& problem, const std::string& solver, int iterations,
                 std::vector<std::string> options = {}, int steps = 30) {
  SolveSettings settings;
  settings.tolerance = 1e-13;
  settings.steps = steps;
  settings.options = std::move(options);
  settings.options.push_back("max_iterations=" + std::to_string(iterations));
  return solve(problem, solver, settings).solution;
}

double distance(const Solution& a, const Solution& b) {
  double largest = 0;
  for (std::size_t i = 0; i < a.trajectory.controls.size(); ++i) {
    largest = std::max(largest,
                       std::abs(a.trajectory.controls.data()[i] - b.trajectory.controls.data()[i]));
  }
  return largest;
}

TEST(EdgePowers, AdjointDerivativeMatchesDifferencesOfTheCost) {
  const Problem problem = mixed_problem();
  const Trajectory start = guessed_trajectory(problem, uniform_mesh(0.5, 2, 7));
  Model model(problem);
  CostFunctional functional(model, start);
  const Vector point = ControlSpace(problem, start.times).element(start);
  Vector derivative(point.size());
  functional.cost(point);
  functional.differentiate(derivative);
  for (std::size_t i = 0; i < point.size(); ++i) {
    Vector moved = point;
    moved[i] = point[i] + 1e-5;
    const double above = functional.cost(moved);
    moved[i] = point[i] - 1e-5;
    EXPECT_NEAR(derivative[i], (above - functional.cost(moved)) / 2e-5, 1e-8) << i;
  }
}

TEST(EdgePowers, InnerProductIsExactForLinearPieces) {
  Problem problem;
  problem.add_control("u");
  const Vector times = uniform_mesh(0, 2, 4);
  const ControlSpace space(problem, times);
  Vector weighed(5);
  space.weigh(times, weighed);
  EXPECT_NEAR(sum_of_products(times, weighed), 8.0 / 3, 1e-14);
  EXPECT_NEAR(sum_of_products({1, 0.5, 0, 0.5, 1}, weighed), 1, 1e-14); // |t - 1| t
}

TEST(EdgePowers, GradientRepresentsTheDerivativeOnTheInterior) {
  Problem problem;
  problem.add_control("u", -1, 1);
  ControlSpace space(problem, uniform_mesh(0, 1, 5));
  const Vector derivative = {0.3, -2, 1, 0.7, 0.1, 4};
  space.saturate({0, 0.5, 1, -1, 0, 0});
  EXPECT_EQ(space.saturation(), (Vector{1, 1, 0, 0, 1, 1}));
  Vector gradient(6);
  Vector weighed(6);
  space.gradient(derivative, gradient);
  space.weigh(gradient, weighed);
  for (int i = 0; i < 6; ++i) {
    EXPECT_NEAR(weighed[i], space.saturation()[i] * derivative[i], 1e-14);
  }
  EXPECT_NEAR(gradient[2], 1 / 0.2, 1e-14);
}

TEST(EdgePowers, BothRepresentationsGiveTheSameDirections) {
  for (const std::string& solver : quasi_newton) {
    for (const int iterations : {2, 5, 9}) {
      const Solution dyadic = iterate(mixed_problem(), solver, iterations, {"restart=6"});
      const Solution kernel =
          iterate(mixed_problem(), solver, iterations, {"restart=6", "representation=kernel"});
      EXPECT_EQ(kernel.iterations, iterations);
      EXPECT_LT(distance(dyadic, kernel), 1e-8) << solver;
      // Two controls of 31 nodes and a parameter, in the blocks on and above the diagonal.
      EXPECT_EQ(kernel.details.at("operator_storage"), Value(std::int64_t{31 * 63 + 31 * 32 + 1}));
    }
  }
}

TEST(EdgePowers, BroydenAndDavidonAgreeUnderAnExactSearch) {
  const Problem problem = load_problem("bullock-c");
  const auto run = [&](const std::string& solver, const std::string& search) {
    return iterate(problem, solver, 6, {"line_search=" + search});
  };
  const Solution broyden = run("edge-broyden", "accurate");
  EXPECT_LT(distance(broyden, run("edge-davidon", "accurate")), 1e-5);
  // The problem is not quadratic, so the agreement is no accident of conjugacy.
  EXPECT_GT(distance(broyden, run("edge-cg1", "accurate")), 1e-3);
  EXPECT_GT(distance(run("edge-broyden", "quadratic"), run("edge-davidon", "quadratic")), 1e-4);
}

TEST(EdgePowers, TheFiveFasterMethodsCoincideOnAQuadraticCost) {
  const Problem problem = load_problem("bullock-a");
  const Solution broyden = iterate(problem, "edge-broyden", 4);
  for (const std::string& solver : all_six) {
    const double apart = distance(broyden, iterate(problem, solver, 4));
    EXPECT_EQ(apart < 1e-8, solver != "edge-gradient") << solver << " " << apart;
  }
}

TEST(EdgePowers, RestartingAlwaysIsTheGradientMethod) {
  const Solution gradient = iterate(mixed_problem(), "edge-gradient", 5, {"relaxation=1"});
  for (const char* solver : {"edge-cg1", "edge-broyden"}) {
    EXPECT_EQ(distance(gradient, iterate(mixed_problem(), solver, 5, {"restart=1"})), 0);
  }
}

TEST(EdgePowers, AsPublishedRestartsEverySixthIterationAndTakesTheBestStep) {
  using Names = std::vector<std::string>;
  for (const auto& [solver, option, extension] :
       {std::tuple{"edge-broyden", "restart=6", "restart-period"},
        {"edge-gradient", "relaxation=1", "under-relaxation"}}) {
    const Outcome published = testing::solve_published("bullock-c", solver, 1e-4);
    EXPECT_EQ(ending(published), "converged optimal");
    EXPECT_EQ(published.record.extensions, Names());
    const Outcome same = testing::solve_catalogue("bullock-c", solver, 1e-4, {option});
    EXPECT_TRUE(same.solution.trajectory == published.solution.trajectory) << solver;
    EXPECT_EQ(testing::solve_catalogue("bullock-c", solver, 1e-4).record.extensions,
              Names{extension});
  }
}

TEST(EdgePowers, AsPublishedIgnoresTheScaleOfAControl) {
  SolveSettings settings;
  settings.steps = 30;
  settings.options = {"max_iterations=3"};
  Problem unscaled = mixed_problem();
  unscaled.controls[1].scale = 1;
  for (const bool published : {false, true}) {
    settings.published = published;
    const Solution scaled = solve(mixed_problem(), "edge-cg1", settings).solution;
    EXPECT_EQ(distance(scaled, solve(unscaled, "edge-cg1", settings).solution) == 0, published);
    EXPECT_EQ(std::ranges::count(scaled.extensions, "scaling"), published ? 0 : 1);
  }
}

TEST(EdgePowers, IterationsAllocateNothing) {
  const Problem problem = load_problem("edge-6-2");
  for (const std::string& name : all_six) {
    const Solver& solver = find_solver(name);
    Options options;
    for (const OptionSpec& option : solver.info().options) {
      options.values[option.name] = option.default_value;
    }
    Problem free_end = problem;
    free_end.states[0].final.reset();
    const auto allocations = [&](int iterations) {
      Progress progress({iterations});
      const std::int64_t before = testing::allocations();
      solver.solve(free_end, {options, progress, 1e-13, 50});
      EXPECT_EQ(progress.iterations(), iterations);
      return testing::allocations() - before;
    };
    allocations(10);
    EXPECT_EQ(allocations(10), allocations(20)) << name;
  }
}

TEST(EdgePowers, QuasiNewtonMethodsSolveThePapersProblems) {
  for (const char* solver : {"edge-broyden", "edge-davidon"}) {
    for (const char* problem : {"edge-6-1", "edge-6-2", "edge-6-3"}) {
      EXPECT_EQ(ending(testing::solve_catalogue(problem, solver, 1e-4)), "converged optimal")
          << solver << " " << problem;
    }
  }
}

TEST(EdgePowers, AllSixSolveSmoothProblems) {
  for (const std::string& solver : all_six) {
    for (const char* problem : {"bullock-a", "bullock-c"}) {
      EXPECT_EQ(ending(testing::solve_catalogue(problem, solver, 1e-4)), "converged optimal")
          << solver << " " << problem;
    }
  }
}

void expect_all_solve(const std::string& text, double optimum) {
  for (const std::string& solver : all_six) {
    EXPECT_EQ(ending(testing::solve_text(text, solver, 1e-4, optimum)), "converged optimal")
        << solver;
  }
}

TEST(EdgePowers, TakesAFreeFinalTime) {
  // The cost is T + 1/T at best.
  expect_all_solve(R"toml(
    time.final = "T"
    parameters.T = { guess = 3, lower = 0.1 }
    states.x = { rate = "u", initial = 0, final = 1 }
    controls.u = {}
    cost.running = "1 + u^2"
  )toml",
                   2);
}

TEST(EdgePowers, TakesBoundedParametersWithoutControls) {
  expect_all_solve(R"toml(
    time.final = 1
    parameters = { a = { upper = 1 }, b = {} }
    states.x = { rate = "a + b", initial = 0 }
    cost.terminal = "(x - 3)^2 + b^2"
  )toml",
                   2);
}

TEST(EdgePowers, IsNotFooledByASmallGradient) {
  // Nothing says that the control must be a million, and the gradient at the start is 2e-6.
  expect_all_solve(R"toml(
    time.final = 1
    states.x = { rate = "1e-6*u", initial = 0 }
    controls.u = {}
    cost = { running = "1e-12*u^2", terminal = "(x - 1)^2" }
  )toml",
                   0.5);
}

TEST(EdgePowers, IsNotFooledByACostFarSmallerThanThePenalties) {
  // The least cost is 1e-8 coth(1).
  expect_all_solve(R"toml(
    time.final = 1
    states.x = { rate = "u", initial = 1, final = 0 }
    controls.u = {}
    cost.running = "1e-8*(x^2 + u^2)"
  )toml",
                   1e-8 / std::tanh(1));
}

TEST(EdgePowers, IsNotFooledByTheShortStepsOfALargePenalty) {
  const std::string text = R"toml(
    time.final = 1
    states.x = { rate = "u", initial = 0 }
    controls.u = { guess = "2*t" }
    cost = { running = "u^2", terminal = "1e7*(x - 1)^2" }
  )toml";
  for (const std::string& solver : all_six) {
    const Record record = testing::solve_text(text, solver, 1e-4, 1, {"max_iterations=500"}).record;
    EXPECT_TRUE(record.status == Status::converged || solver == "edge-gradient") << solver;
    if (record.status == Status::converged) {
      EXPECT_EQ(record.judgement.verdict, Verdict::optimal) << solver;
    }
  }
}

TEST(EdgePowers, StopsWithinTheToleranceOnAPenalisedSingularArc) {
  SolveSettings settings;
  settings.steps = 20;
  settings.options = {"terminal=penalty", "penalty_weight=1000"};
  const auto cost = [&](const std::string& solver, double tolerance) {
    settings.tolerance = tolerance;
    const Solution solution = solve(load_problem("edge-6-1"), solver, settings).solution;
    EXPECT_TRUE(solution.converged()) << solver << ": " << solution.message;
    return solution.claimed_cost.value_or(infinity);
  };
  const double least = cost("edge-broyden", 1e-7);
  for (const std::string& solver : all_six) {
    EXPECT_NEAR(cost(solver, 1e-3), least, 1e-3) << solver;
  }
}

TEST(EdgePowers, ExplainsItsFailures) {
  const auto with_cost = [](const std::string& running) {
    return parse_problem("time.final = 1\nstates.x = { rate = 'u', initial = 0 }\ncontrols.u = {}\n"
                         "cost.running = '" +
                         running + "'");
  };
  const Solution unbounded = iterate(with_cost("x"), "edge-broyden", 100);
  EXPECT_EQ(unbounded.status, Status::stalled);
  EXPECT_NE(unbounded.message.find("diverge"), std::string::npos);
  EXPECT_EQ(iterate(with_cost("u^2 + log(x - 1)"), "edge-cg1", 100).status, Status::non_finite);
  EXPECT_EQ(iterate(with_cost("u^2 + sqrt(x)"), "edge-cg1", 100).status, Status::non_finite);

  const Solution large =
      iterate(with_cost("(u - 1)^2"), "edge-broyden", 100, {"representation=kernel"}, 20'000);
  EXPECT_EQ(large.status, Status::iteration_limit);
  EXPECT_NE(large.message.find("representation=dyadic"), std::string::npos);
}

} // namespace
} // namespace ocbench::edge_powers
