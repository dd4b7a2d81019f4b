#include <cmath>

#include <gtest/gtest.h>

#include "model/guess.hpp"
#include "papers/kao/published/hamming_shooting.hpp"
#include "papers/restoration/published/particular_solutions.hpp"

namespace ocbench::kao {
namespace {

/// The error at t = 1 in y' = y cos(t), y(0) = 1.
double final_error(int steps) {
  Hamming hamming(1, steps);
  hamming.values()[0][0] = 1;
  hamming.integrate([&](int node, const double* y, double* rate) {
    *rate = *y * std::cos(static_cast<double>(node) / steps);
  });
  return std::abs(hamming.values()[steps][0] - std::exp(std::sin(1.0)));
}

TEST(Hamming, IsOfMoreThanFourthOrderWithItsFinalCorrection) {
  EXPECT_GT(std::log2(final_error(80) / final_error(160)), 4.5);
}

TEST(Hamming, TakesAMeshThatIsShorterThanItsStart) {
  EXPECT_LT(final_error(2), 0.1);
  EXPECT_LT(final_error(3), 1e-2);
}

TEST(HammingShooting, FindsTheDescentThatRungeKuttaStepsFind) {
  const Problem problem = parse_problem(R"toml(time.final = 1
      parameters.a = { guess = 0.7 }
      states.x = { rate = "a*y + sin(t*u)", initial = 1 }
      states.y = { rate = "v*x - y^2", initial = 0 }
      controls = { u = { guess = "1 - t" }, v = { guess = 0.5 } }
      cost = { running = "u^2*x + cos(v + a)", terminal = "a*x^2" }
      constraints.terminal = ["x*y == a + 1"])toml");
  const auto descent = [&](restoration::Shooting&& shooting) {
    restoration::Nominal nominal = shooting.nominal(guessed_trajectory(problem, shooting.times()));
    shooting.integrate(nominal);
    const restoration::Norms norms(shooting.layout());
    restoration::ParticularSolutions solutions(shooting, norms);
    EXPECT_TRUE(solutions.solve(nominal));
    return solutions.descent().change;
  };
  Vector difference = descent(HammingShooting(problem, 200));
  EXPECT_GT(max_norm(difference), 0.1);
  const Vector other = descent(restoration::Shooting(problem, 200, restoration::Gradient::sampled));
  add_scaled(difference.data(), -1, other.data(), static_cast<int>(other.size()));
  EXPECT_LT(max_norm(difference), 1e-4);
}

} // namespace
} // namespace ocbench::kao
