#include "reproduction/miele/step_rules.hpp"

#include <gtest/gtest.h>

namespace ocbench {
namespace {

class MieleSolver : public ::testing::TestWithParam<int> {};

TEST_P(MieleSolver, TakesTheStepsOfItsOwnSchemeAndOfNoOther) {
  for (int scheme = 1; scheme <= 7; ++scheme) {
    const double departure = departure_from_scheme("miele-" + std::to_string(GetParam()), scheme);
    if (scheme == GetParam()) {
      EXPECT_LT(departure, 1e-4);
    } else {
      EXPECT_GT(departure, 1e-2) << "Scheme " << scheme;
    }
  }
}

INSTANTIATE_TEST_SUITE_P(Schemes, MieleSolver, ::testing::Range(1, 8));

} // namespace
} // namespace ocbench
