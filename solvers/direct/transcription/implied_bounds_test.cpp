#include "direct/transcription/implied_bounds.hpp"

#include <gtest/gtest.h>

#include "direct/transcription/segmentation.hpp"

namespace ocbench::transcription {
namespace {

/// The names of the states that get a bound.
std::string bounded_among(const std::string& states) {
  const Problem problem =
      parse_problem("[time]\nfinal = 1\n[controls]\nu = { lower = 0, upper = 1 }\nw = {}\n"
                    "[cost]\nrunning = 'u^2 + w^2'\n[states]\n" +
                    states);
  std::string names;
  const SegmentedProblem chain = segmented(problem);
  const SegmentedProblem bounded = with_implied_bounds(chain).value_or(chain);
  for (const State& state : bounded.segments[0].problem.states) {
    names += state.lower == 0 ? state.name : "";
  }
  return names;
}

TEST(ImpliedBounds, FollowFromTheRateAtZero) {
  for (const std::string rate : {"u", "(1 - u)*t", "w*x", "w^2 - x", "exp(w) - sqrt(x)",
                                 "1 + sin(w)", "u*(150 - x) - x/(0.2 + x)", "max(w, 0) - x^1.5"}) {
    EXPECT_EQ(bounded_among("x = { initial = 1, rate = '" + rate + "' }"), "x") << rate;
  }
  for (const std::string rate : {"w", "-u", "u - 0.5", "w^3", "sin(w)", "1/w", "1/(u - 0.5)",
                                 "min(w, 1)", "log(u)", "-x^0", "0.5 - t"}) {
    EXPECT_EQ(bounded_among("x = { initial = 1, rate = '" + rate + "' }"), "") << rate;
  }
}

TEST(ImpliedBounds, NeedAFixedStartThatIsNotNegative) {
  EXPECT_EQ(bounded_among("x = { rate = 'u' }\ny = { initial = -1, rate = 'u' }"), "");
}

TEST(ImpliedBounds, HoldOrFallTogether) {
  const std::string pair = "x = { initial = 1, rate = 'y - x' }\ny = { initial = 0, rate = 'x + ";
  EXPECT_EQ(bounded_among(pair + "u' }"), "xy");
  EXPECT_EQ(bounded_among(pair + "w' }"), "");
}

} // namespace
} // namespace ocbench::transcription
