#include "papers/burachik/exact_projector/orthogonal_projector.hpp"

#include <cmath>
#include <random>

#include <gtest/gtest.h>

#include "numerics/dense.hpp"
#include "papers/burachik/extensions/anderson.hpp"
#include "papers/burachik/extensions/finish.hpp"
#include "papers/burachik/optimality.hpp"
#include "testing/allocations.hpp"

namespace ocbench::burachik {
namespace {

/// A chain with a time-varying coupling and an affine term. Its first state is free at the start,
/// and its first and last are tied at the end.
Problem chain(int states, int controls) {
  Problem problem;
  problem.final_time = 3;
  const Expression t = Expression::time();
  for (int i = 0; i < states; ++i) {
    problem.add_state("x" + std::to_string(i), i == 0 ? std::nullopt : std::optional(0.3 * i));
    problem.states[i].rate = (1 + 0.5 * sin(t)) * Expression::state((i + 1) % states) + cos(t + i);
  }
  for (int j = 0; j < controls; ++j) {
    const Expression u = problem.add_control("u" + std::to_string(j), -1, 1);
    Expression& rate = problem.states[states - 1 - j % states].rate;
    rate = rate + (2 - t / 3) * u;
    problem.running_cost = problem.running_cost + u * u;
  }
  problem.terminal.push_back({Expression::state(0) + Expression::state(states - 1), {}, 1});
  return problem;
}

Path random_path(const DiscreteProblem& problem, std::mt19937& random, double least, double most) {
  Path path = problem.make_path();
  for (double& value : path) {
    value = std::uniform_real_distribution(least, most)(random);
  }
  return path;
}

Path times(Path a, const Path& b) {
  for (std::size_t i = 0; i < a.size(); ++i) {
    a.data()[i] *= b.data()[i];
  }
  return a;
}

Path minus(Path a, const Path& b) {
  add_scaled(a.data(), -1, b.data(), static_cast<int>(a.size()));
  return a;
}

// Every size with a kernel of its own, and the general path beside and above them.
TEST(OrthogonalProjector, IsIdempotentAndSelfAdjoint) {
  std::mt19937 random(6);
  for (int states = 1; states <= 5; ++states) {
    for (int controls = 0; controls <= 3; ++controls) {
      SCOPED_TRACE(std::to_string(states) + " states, " + std::to_string(controls) + " controls");
      const LinearQuadratic model(chain(states, controls));
      const DiscreteProblem problem(model, 20);
      const Path weights = random_path(problem, random, 0.1, 10);
      const auto projector = orthogonal_projector(problem, Integration::accurate);
      ASSERT_TRUE(projector->factorise(weights));
      const auto project = [&](const Path& point) {
        Path result = problem.make_path();
        projector->project(times(point, weights), result);
        return result;
      };
      const auto inner = [&](const Path& a, const Path& b) {
        return dot(times(a, weights).data(), b.data(), static_cast<int>(a.size()));
      };
      const Path a = random_path(problem, random, -1, 1);
      const Path b = random_path(problem, random, -1, 1);
      const Path origin = project(problem.make_path());
      EXPECT_LT(max_norm(minus(project(project(a)), project(a))), 1e-10);
      EXPECT_NEAR(inner(minus(project(a), origin), b), inner(a, minus(project(b), origin)), 1e-9);
      EXPECT_LT(problem.terminal_miss(project(a)), 1e-11);
    }
  }
}

TEST(Transition, IsExactForConstantDynamicsHoweverStiff) {
  for (const double rate : {0.5, -3.0, -1e6}) {
    Problem problem;
    const Expression x = problem.add_state("x", 1);
    problem.states[0].rate = rate * x + problem.add_control("u") + 2;
    const LinearQuadratic model(problem);
    const Matrix found = transition(DiscreteProblem(model, 1), 0, Integration::accurate);
    const double held = std::expm1(rate) / rate;
    const double ramp = (held - 1) / rate;
    EXPECT_NEAR(found[0][0], std::exp(rate), 1e-11);
    EXPECT_NEAR(found[0][1], held - ramp, 1e-11 * held);
    EXPECT_NEAR(found[0][2], ramp, 1e-11 * held);
    EXPECT_NEAR(found[0][3], 2 * held, 1e-11 * held);
  }
}

TEST(Iterations, AllocateNothing) {
  for (const int states : {2, 6}) {
    const LinearQuadratic model(chain(states, 2));
    const DiscreteProblem problem(model, 50);
    Metric metric(problem, 0);
    Projection projection(problem);
    Estimate estimate{problem.make_path(), problem.make_path()};
    const auto projector = orthogonal_projector(problem, Integration::accurate);
    Progress progress;
    Solution solution;
    InfeasibilityTest infeasibility(problem, metric.split, *projector, projection, 1e6, progress);
    Splitting splitting(problem, metric, *projector, projection, 1);
    Anderson anderson(static_cast<int>(splitting.point().size()), 4, progress);
    ActiveSetFinish finish(problem, metric, *projector, projection, estimate);

    const std::int64_t before = testing::allocations();
    splitting.factorise();
    for (int k = 0; k < 8; ++k) {
      splitting.find_increment(anderson.increment());
      splitting.write_estimate(estimate);
      metric.adapt(problem, estimate);
      duality_gap(problem, metric.split, projection);
      infeasibility.bounds_cannot_be_met(splitting.box_point(), solution);
      anderson.apply(splitting);
    }
    for (int k = 0; k < 8; ++k) {
      finish.solve_on_active_set();
      finish.advance();
    }
    EXPECT_EQ(testing::allocations(), before);
  }
}

} // namespace
} // namespace ocbench::burachik
