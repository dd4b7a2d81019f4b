#include "reproduction/burachik/extremal.hpp"

#include <gtest/gtest.h>

#include "records/reference.hpp"

namespace ocbench::burachik {
namespace {

struct Known {
  std::string problem;
  Vector initial_costates;
  double entry_time = 0;
  double exit_time = 0;
  double mass = 0;
};

class Extremals : public ::testing::TestWithParam<Known> {};

// The figures come from a separate solution with closed-form arcs, which met its dual bound.
TEST_P(Extremals, AgreeWithClosedFormArcs) {
  const Known& known = GetParam();
  const Extremal extremal = find_extremal(reference_problem(known.problem));
  EXPECT_NEAR(extremal.cost, built_in_optima().at(known.problem).cost, 1e-9);
  for (std::size_t i = 0; i < known.initial_costates.size(); ++i) {
    EXPECT_NEAR(extremal.trajectory.costates[0][i], known.initial_costates[i], 1e-6);
  }
  EXPECT_NEAR(extremal.entry_time, known.entry_time, 1e-6);
  EXPECT_NEAR(extremal.exit_time, known.exit_time, 1e-6);
  EXPECT_NEAR(extremal.multiplier_mass, known.mass, 1e-6);
}

INSTANTIATE_TEST_SUITE_P(
    Burachik, Extremals,
    ::testing::Values(Known{"burachik-pho-1", {-0.291242, 0.619269}},
                      Known{"burachik-pho-2", {-0.285081, 0.632822}, 1.827331, 2.295417, 0.134445},
                      Known{"burachik-psm-1", {-3.083394, 2.030180, 4.291563, -1.606814}},
                      Known{"burachik-psm-2",
                            {-6.421063, 0.726348, 6.966851, -6.574654},
                            2.554145,
                            2.554145,
                            6.707827},
                      Known{"burachik-psm-1-as-run", {-0.072529, 1.232339, -0.136700, -1.644749}},
                      Known{"burachik-psm-2-as-run",
                            {-0.035943, 1.221388, -0.488935, -2.631053},
                            2.088003,
                            2.088003,
                            1.577378}));

} // namespace
} // namespace ocbench::burachik
