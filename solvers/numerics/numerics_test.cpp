#include <cmath>

#include <gtest/gtest.h>

#include "numerics/dense.hpp"
#include "numerics/instability.hpp"
#include "numerics/mesh.hpp"
#include "numerics/reductions.hpp"
#include "numerics/replay_check.hpp"
#include "numerics/simulation.hpp"
#include "numerics/small_matrices.hpp"
#include "numerics/uniform_refinement.hpp"

namespace ocbench {
namespace {

Matrix matrix_of(int columns, const Vector& entries) {
  Matrix matrix(static_cast<int>(entries.size()) / columns, columns);
  std::copy(entries.begin(), entries.end(), matrix.begin());
  return matrix;
}

void expect_near(const Vector& found, const Vector& expected) {
  ASSERT_EQ(found.size(), expected.size());
  for (std::size_t i = 0; i < found.size(); ++i) {
    EXPECT_NEAR(found[i], expected[i], 1e-13) << i;
  }
}

TEST(Dense, LuSolvesAndSeesASingularMatrix) {
  LuFactor lu(3);
  ASSERT_TRUE(lu.factorise(Vector{0, 2, 1, 1, 0, 7, 3, 1, 0}.data()));
  EXPECT_NEAR(lu.determinant(), 43, 1e-12);
  Vector right{7, 0, 22, 1, 5, 3};
  lu.solve(right.data(), 2);
  expect_near(right, {1, 1, 2, 0, 3, 0});
  EXPECT_FALSE(lu.factorise(Vector{1, 2, 3, 2, 4, 6, 0, 0, 1}.data()));
}

TEST(Dense, CholeskySolvesAndSeesAnIndefiniteMatrix) {
  Vector matrix{4, 2, 2, 3};
  ASSERT_TRUE(cholesky_factorise(matrix.data(), 2));
  Vector right{8, 8};
  cholesky_solve(matrix.data(), 2, right.data());
  expect_near(right, {1, 2});
  EXPECT_FALSE(cholesky_factorise(Vector{1, 2, 2, 1}.data(), 2));
}

TEST(Dense, FindsLeastSquaresNullSpacesAndSpectra) {
  expect_near(least_squares(matrix_of(2, {1, 1}), {2}), {1, 1});
  const Matrix basis = null_space(matrix_of(2, {3, 4}));
  ASSERT_EQ(basis.columns(), 1);
  expect_near({std::abs(basis[0][0]), 3 * basis[0][0] + 4 * basis[1][0]}, {0.8, 0});
  expect_near(symmetric_spectrum(matrix_of(2, {2, 1, 1, 2})).values, {1, 3});
}

TEST(SmallMatrices, MultiplyBlocksAndTransposes) {
  const Matrix a = matrix_of(3, {1, 2, 3, 4, 5, 6});
  Vector product(4);
  set_product(product.data(), view(a).block(0, 1, 2, 2).transposed(), view(a).block(0, 0, 2, 2), 2);
  expect_near(product, {44, 58, 54, 72});
}

TEST(Reductions, TakeEveryTermWhateverTheCount) {
  for (int count = 1; count < 20; ++count) {
    const auto term = [](long i) { return static_cast<double>(i + 1); };
    EXPECT_EQ(sum_over(count, term), count * (count + 1) / 2);
    EXPECT_EQ(max_over(count, term), count);
  }
}

TEST(RungeKutta, StepsExpressionsAsItDoesNumbers) {
  // One step of y' = y from 1 gives the first five terms of the exponential series.
  Expression y = 1;
  BasicRungeKutta<Expression>(1).advance(
      [](int /*half_steps*/, const Expression* at, Expression* out) { *out = *at; }, 1, &y, &y);
  EXPECT_NEAR(y.constant().value(), 65.0 / 24, 1e-15);
}

TEST(Instability, RestartsAReplayOnlyWhereDisturbancesGrowEnough) {
  for (const int states : {2, 20}) {
    const auto restarts = [&](int intervals) {
      return replay_restarts(intervals, Vector(states, 1e3), [&](int /*k*/, Matrix& columns) {
        for (int j = 0; j < columns.columns(); ++j) {
          columns[states - 1][j] *= 10;
        }
      });
    };
    EXPECT_EQ(restarts(4), std::vector<int>{});
    EXPECT_EQ(restarts(9), (std::vector{3, 6}));
  }
}

TEST(Mesh, InterpolationTakesTheLaterValueAtAJump) {
  const Matrix values =
      interpolate({0, 1, 1, 2}, matrix_of(1, {0, 2, 10, 20}), {-1, 0.5, 1, 1.5, 3});
  EXPECT_EQ(values, matrix_of(1, {0, 1, 10, 15, 20}));
}

/// x' = 6 x + u, whose integration needs a fine mesh.
Problem growth() {
  Problem problem;
  const Expression x = problem.add_state("x", 1);
  problem.states[0].rate = 6 * x + problem.add_control("u");
  problem.running_cost = x;
  return problem;
}

Solution simulated(const Problem& problem, int steps) {
  Solution solution{Status::converged};
  solution.trajectory = {uniform_mesh(0, 1, steps), Matrix(steps + 1, 1, 1), Matrix(steps + 1, 1)};
  Model model(problem);
  solution.claimed_cost = Simulator(model).simulate(solution.trajectory);
  solution.steps = steps;
  return solution;
}

TEST(Simulator, IsOfFourthOrder) {
  const auto error = [](int steps) {
    return *simulated(growth(), steps).claimed_cost - std::expm1(6) / 6;
  };
  EXPECT_NEAR(error(100) / error(200), 16, 1);
}

TEST(ReplayCheck, SeesABoundBrokenOnlyBetweenRows) {
  Problem problem;
  problem.add_state("x", 0);
  problem.states[0].rate = problem.add_control("u");
  problem.states[0].upper = 0.1;
  const auto estimate = ReplayCheck(problem)({{0, 1}, Matrix(2, 1), matrix_of(1, {1, -1})});
  EXPECT_NEAR(estimate.inequality_error, 0.15, 1e-14);
  EXPECT_EQ(estimate.worst_inequality, "the upper bound of x");
}

TEST(ReplayCheck, CutsOnlyAHorizonThatAmplifiesRoundOff) {
  // x = 1 is an equilibrium under u = -6, and the control is a little off.
  const auto state_error = [](double end) {
    return ReplayCheck(growth())(
               {uniform_mesh(0, end, 400), Matrix(401, 1, 1), Matrix(401, 1, -6 + 6e-10)})
        .state_error;
  };
  EXPECT_NEAR(state_error(1.5), 1e-10 * std::expm1(9), 1e-9);
  EXPECT_LT(state_error(10), 1e-6); // uncut, it would be 1e16
}

TEST(ReplayCheck, MeasuresAMissAgainstTheMoveAndNotTheOrigin) {
  Problem problem;
  problem.add_state("r", 1e6);
  problem.states[0].rate = problem.add_control("u");
  problem.states[0].final = 1e6 + 1;
  const auto estimate =
      ReplayCheck(problem)({{0, 1}, matrix_of(1, {1e6, 1e6 + 0.5}), Matrix(2, 1, 0.5)});
  EXPECT_NEAR(estimate.equality_error, 0.5 / 100, 1e-9);
  EXPECT_NEAR(estimate.constraint_tightening, 100 / 1e6, 1e-9);
}

TEST(ReplayCheck, AddsUpItsJumpsInANeutralDirection) {
  // The first state is unstable and at rest. The second is said to move by 1, with no rate.
  Problem problem = growth();
  problem.add_state("y", 0);
  Trajectory answer{uniform_mesh(0, 20, 400), Matrix(401, 2, 1), Matrix(401, 1, -6)};
  for (int row = 0; row <= 400; ++row) {
    answer.states[row][1] = row / 400.0;
  }
  EXPECT_NEAR(ReplayCheck(problem)(answer).state_error, 1, 1e-9);
}

TEST(UniformRefinement, TightensTheToleranceForACostInSmallUnits) {
  const auto last_tolerance = [](double unit) {
    Problem problem = growth();
    problem.running_cost = unit * problem.running_cost;
    const Options options;
    Progress progress;
    double tolerance = 0;
    refine_uniformly(problem, {options, progress, 1e-4}, [&](const Request& request) {
      tolerance = request.tolerance;
      return simulated(problem, *request.steps);
    });
    return tolerance;
  };
  EXPECT_LT(last_tolerance(1e-10), 1e-4 * last_tolerance(1));
}

TEST(UniformRefinement, RefinesUntilTheReplayAgrees) {
  const Problem problem = growth();
  const Options options;
  Progress progress;
  const auto solve = [&](const Request& request) { return simulated(problem, *request.steps); };
  const Solution solution = refine_uniformly(problem, {options, progress, 1e-9}, solve);
  EXPECT_TRUE(solution.converged());
  EXPECT_NEAR(solution.trajectory.states[solution.steps][0] / std::exp(6), 1, 1e-9);
  EXPECT_EQ(refine_uniformly(problem, {options, progress, 1e-9, 5}, solve).steps, 5);
}

TEST(UniformRefinement, DoesNotPassOnAFalseClaim) {
  Problem problem = growth();
  problem.states[0].final = 0;
  const Options options;
  Progress progress;
  const Solution solution =
      refine_uniformly(problem, {options, progress, 1e-4},
                       [&](const Request& request) { return simulated(problem, *request.steps); });
  EXPECT_EQ(solution.status, Status::iteration_limit);
}

} // namespace
} // namespace ocbench
