#include <ocbench/model.hpp>

#include <gtest/gtest.h>

#include "model/guess.hpp"
#include "testing/allocations.hpp"

namespace ocbench {
namespace {

/// x' = p u + t x, with a maximised cost and one constraint of each sort.
Problem built_in_code() {
  Problem problem;
  const Expression x = problem.add_state("x", 1, 4);
  const Expression u = problem.add_control("u", 1, 2);
  const Expression p = problem.add_parameter("p", 3);
  problem.states[0].rate = p * u + Expression::time() * x;
  problem.running_cost = u * u * x;
  problem.terminal_cost = x * p;
  problem.sense = Sense::maximize;
  problem.path.push_back({x, Comparison::at_least, u});
  problem.terminal.push_back({p * p, Comparison::at_most, 1});
  return problem;
}

TEST(Model, GivesMinimisedCostsResidualsAndTheirDerivatives) {
  Model model(built_in_code());
  const double x = 2;
  const double u = 5;
  const double p = 3;
  const Point point{0.5, &x, &u, &p};
  const Vector weights{1, 2, 3};
  Vector values(3);
  Vector jacobian(9);
  Vector gradient(3);
  Vector hessian(9);
  const auto evaluate_stage = [&] {
    model.stage_jacobian(point, values.data(), jacobian.data());
    model.stage_gradient(point, weights.data(), gradient.data());
    model.stage_hessian(point, weights.data(), hessian.data());
  };
  evaluate_stage();
  const auto allocations = testing::allocations();
  evaluate_stage();
  EXPECT_EQ(testing::allocations(), allocations);
  EXPECT_EQ(values, (Vector{16, -50, 3}));
  EXPECT_EQ(jacobian, (Vector{0.5, 3, 5, -25, -20, 0, -1, 1, 0}));
  EXPECT_EQ(gradient, (Vector{-52.5, -34, 5}));
  EXPECT_EQ(hessian, (Vector{0, -20, 0, -20, -8, 1, 0, 1, 0}));

  jacobian.resize(6);
  hessian.resize(4);
  model.terminal_jacobian(point, values.data(), jacobian.data());
  model.terminal_hessian(point, weights.data(), hessian.data());
  EXPECT_EQ(values, (Vector{-6, -2, 8}));
  EXPECT_EQ(jacobian, (Vector{-3, -2, 1, 0, 0, 6}));
  EXPECT_EQ(hessian, (Vector{0, -1, -1, 6}));
  EXPECT_TRUE(model.is_terminal_equality(0));
  EXPECT_FALSE(model.is_terminal_equality(1));
}

TEST(Structure, ComesFromTheExpressions) {
  const Structure built = structure_of(built_in_code());
  EXPECT_TRUE(built.control_bounds && built.terminal_equalities && built.terminal_inequalities &&
              built.path_inequalities && built.parameters);
  EXPECT_FALSE(built.state_bounds || built.path_equalities || built.free_final_time ||
               built.free_initial_states || built.linear_in_control || built.linear_quadratic);

  EXPECT_TRUE(structure_of(load_problem("burachik-psm-2")).linear_quadratic);
  EXPECT_FALSE(structure_of(load_problem("bullock-c")).linear_quadratic);
  EXPECT_TRUE(structure_of(load_problem("robot-arm")).linear_in_control);
  EXPECT_TRUE(structure_of(load_problem("robot-arm")).free_final_time);
  EXPECT_TRUE(structure_of(load_problem("bioreactor-periodic")).free_initial_states);
  EXPECT_TRUE(structure_of(load_problem("orbit-raising")).path_equalities);
}

TEST(Guess, JoinsAStatesEndsAndStaysInsideBounds) {
  const Trajectory guess = guessed_trajectory(built_in_code(), {0, 0.5, 1});
  EXPECT_EQ(guess.states[1][0], 2.5);
  EXPECT_EQ(guess.controls[1][0], 1);
  EXPECT_EQ(guess.parameters, Vector{3});
}

} // namespace
} // namespace ocbench
