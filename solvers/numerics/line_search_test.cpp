#include "numerics/line_search.hpp"

#include <gtest/gtest.h>

namespace ocbench {
namespace {

TEST(LineSearch, FitsAParabolaInTwoTrials) {
  for (const double first : {0.01, 1.0, 500.0}) {
    int trials = 0;
    const auto parabola = [&](double step) {
      ++trials;
      return (step - 3) * (step - 3);
    };
    EXPECT_NEAR(quadratic_fit_search(parabola, {9, -6, first}).step, 3, 1e-8);
    EXPECT_EQ(trials, 2);
  }
}

TEST(LineSearch, FindsAMinimumAccuratelyFromAnyFirstStep) {
  const auto smooth = [](double step) { return std::exp(step) - 5 * step; };
  const auto kinked = [](double step) { return std::max(2 - step, 10 * (step - 2)); };
  for (const double first : {1e-9, 1.0, 1e6}) {
    EXPECT_NEAR(accurate_search(smooth, {1, -4, first}).step, std::log(5), 1e-6);
    EXPECT_NEAR(accurate_search(smooth, {1, 0, first}).step, std::log(5), 1e-6);
    EXPECT_NEAR(accurate_search(kinked, {2, -1, first}).step, 2, 1e-5);
  }
}

TEST(LineSearch, StopsWhereThePathIsFlatOrUndefinedOrEnds) {
  const auto flat = [](double step) { return std::max(0.0, 1 - step); };
  EXPECT_EQ(quadratic_fit_search(flat, {1, -1, 0.1}).value, 0);
  EXPECT_LT(accurate_search(flat, {1, -1, 0.1}).step, 10);

  const auto barrier = [](double step) { return -2 * step - std::log(1 - step); };
  EXPECT_NEAR(accurate_search(barrier, {0, -1, 100}).step, 0.5, 1e-6);
  EXPECT_LT(quadratic_fit_search(barrier, {0, -1, 100}).value, 0);

  const auto parabola = [](double step) { return (step - 3) * (step - 3); };
  EXPECT_EQ(accurate_search(parabola, {9, -6, 1, 2}).step, 2);
  EXPECT_NEAR(accurate_search(parabola, {9, -6, 4, 4}).step, 3, 1e-6);
}

TEST(LineSearch, ReportsThatNothingIsLower) {
  const auto rising = [](double step) { return 1 + step; };
  EXPECT_EQ(quadratic_fit_search(rising, {1, -1}).step, 0);
  EXPECT_EQ(accurate_search(rising, {1}).step, 0);
}

} // namespace
} // namespace ocbench
