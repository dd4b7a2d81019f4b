#include <cmath>

#include <gtest/gtest.h>

#include "model/guess.hpp"
#include "papers/restoration/extensions/orthonormalisation.hpp"
#include "papers/restoration/published/step_search.hpp"

namespace ocbench::restoration {
namespace {

/// The two-point problem about the guesses of a problem on [0, 1].
struct Linearised {
  Linearised(const std::string& text, int steps, ChangeOfBasis change_basis,
             Gradient gradient = Gradient::discrete)
      : problem(parse_problem("time.final = 1\n" + text)), shooting(problem, steps, gradient),
        norms(shooting.layout()), solutions(shooting, norms, change_basis),
        nominal(shooting.nominal(guessed_trajectory(problem, shooting.times()))),
        restoration(shooting.layout()) {
    shooting.evaluate(nominal);
    EXPECT_TRUE(solutions.solve(nominal));
    solutions.restore(nominal.residuals, restoration);
  }

  Nominal moved(double step, const Variation& variation) {
    Nominal varied = nominal;
    add_scaled(varied.values.data(), step, variation.change.data(), shooting.layout().size());
    shooting.evaluate(varied);
    return varied;
  }

  Problem problem;
  Shooting shooting;
  Norms norms;
  ParticularSolutions solutions;
  Nominal nominal;
  Variation restoration;
};

TEST(ParticularSolutions, AreTheExactVariationsOfTheMeshProblem) {
  for (const ChangeOfBasis change_basis : {ChangeOfBasis(), &orthonormalise}) {
    Linearised at(R"toml(parameters = { a = { guess = 0.7 }, b = { guess = -0.3 } }
      states.x = { rate = "a*y + sin(t*u)", initial = 1, guess = "1 + t" }
      states.y = { rate = "v*x - b*y^2", initial = 0, guess = "t^2" }
      controls = { u = { guess = "1 - t" }, v = { guess = 0.5 } }
      cost = { running = "u^2*x + cos(v + b)", terminal = "a*x^2" }
      constraints.terminal = ["x*y == a + 1", "y^2 + b == 2"])toml",
                  7, change_basis);
    const double step = 1e-6;
    const Nominal ahead = at.moved(step, at.solutions.descent());
    const Nominal behind = at.moved(-step, at.solutions.descent());
    const Nominal restored = at.moved(step, at.restoration);
    EXPECT_NEAR((ahead.cost - behind.cost) / (2 * step), -at.solutions.optimality_error(), 1e-8);
    for (std::size_t i = 0; i < ahead.residuals.size(); ++i) {
      EXPECT_NEAR((ahead.residuals[i] - behind.residuals[i]) / (2 * step), 0, 1e-8);
      EXPECT_NEAR((restored.residuals[i] - at.nominal.residuals[i]) / step,
                  -at.nominal.residuals[i], 1e-4);
    }
    // The least change has no part along the constraints.
    EXPECT_NEAR(at.norms.inner(at.restoration.change, at.solutions.descent().change), 0, 1e-12);
  }
}

TEST(Orthonormalisation, StaysAccurateWhereDisturbancesGrowABillionTimes) {
  // x'' = x + u over 21 units of time. The plain system for the constants has a condition of 1e18.
  const int steps = 840;
  const std::string text = R"toml(states.x = { rate = "21*y", initial = 1, final = 1 }
                   states.y = { rate = "21*(x + u)", initial = 0, final = 0 }
                   controls.u = {})toml";
  Linearised published(text, steps, nullptr);
  EXPECT_GT(max_norm(published.moved(1, published.restoration).residuals), 1e-2);
  Linearised at(text, steps, orthonormalise);
  const Nominal restored = at.moved(1, at.restoration);
  EXPECT_LT(max_norm(restored.residuals), 1e-6);
  // The least control is a decaying exponential from each end.
  for (int node = 10; node <= steps - 10; node += 10) {
    const double time = 21.0 * node / steps;
    EXPECT_NEAR(restored.values[node], -2 * std::exp(-time) - 2 * std::exp(time - 21), 1e-3);
  }
}

TEST(Orthonormalisation, LeavesOutAConstraintThatRepeatsAnotherOrCannotMove) {
  for (const Gradient gradient : {Gradient::discrete, Gradient::sampled}) {
    Linearised at(R"(states.x = { rate = "u", initial = 0 }
                     states.clock = { rate = "1", initial = 0, final = 1 }
                     controls.u = {}
                     constraints.terminal = ["x == 2", "3*x == 6"])",
                  5, orthonormalise, gradient);
    const Nominal restored = at.moved(1, at.restoration);
    EXPECT_LT(max_norm(restored.residuals), 1e-13);
    EXPECT_NEAR(restored.values[3], 2, 1e-13);
  }
}

template <typename Function>
std::pair<double, int> searched(Function function, double slope, double first, double longest,
                                SearchPrecision precision = {0, 1e-6}) {
  StepSearch search(function(0), slope, first, longest, precision);
  int trials = 0;
  for (; search.running(); ++trials) {
    search.improves(function(search.step()));
  }
  return {search.best_step(), trials};
}

TEST(StepSearch, FindsTheLeastValueFromAnyFirstStep) {
  const auto function = [](double step) { return std::exp(step) - 3 * step; };
  for (const double first : {1e-6, 1.0, 30.0, 1e4}) {
    EXPECT_NEAR(searched(function, -2, first, infinity).first, std::log(3.0), 1e-3) << first;
  }
  EXPECT_EQ(searched(function, -2, 0.1, 0.5).first, 0.5);
  EXPECT_LT(searched(function, -2, 0.5, infinity, {0.1, 0}).second,
            searched(function, -2, 0.5, infinity).second);
}

TEST(StepSearch, KeepsToTheStepsThatAreAllowed) {
  const auto walled = [](double step) { return step < 0.3 ? -step : infinity; };
  const double step = searched(walled, -1, 1, 1).first;
  EXPECT_LT(step, 0.3);
  EXPECT_GT(step, 0.299);
  EXPECT_EQ(searched([](double size) { return 1 + size; }, -1, 1, 1).first, 0);
}

} // namespace
} // namespace ocbench::restoration
