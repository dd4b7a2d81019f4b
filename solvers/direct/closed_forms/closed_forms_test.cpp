// Small problems with phases, tables, measurements and terms at other times, whose optima can be
// worked out on paper. Each goes the whole way, from its file to the referee.
#include <gtest/gtest.h>

#include "testing/paths.hpp"
#include "testing/solving.hpp"

namespace ocbench {
namespace {

void solve_each(const std::string& solver, double tolerance, int least_taken) {
  const std::string folder = testing::source_path("solvers/direct/closed_forms/");
  int taken = 0;
  for (const auto& [name, optimum] : read_optima(folder + "optima.json", {})) {
    SolveSettings settings;
    settings.tolerance = tolerance;
    settings.optimum = optimum;
    const Outcome outcome = solve(load_problem(folder + name + ".toml"), solver, settings);
    if (outcome.record.status != Status::unsupported) {
      ++taken;
      EXPECT_EQ(testing::ending(outcome), "converged optimal") << solver << " on " << name;
    }
  }
  EXPECT_GE(taken, least_taken) << solver;
}

TEST(ClosedForms, RiccatiSolvesThemAll) { solve_each("riccati", 1e-6, 17); }

TEST(ClosedForms, ThePapersSolversAreRightOrRefuse) {
  for (const char* solver : {"bullock", "edge-broyden", "miele-3", "kao-a3"}) {
    solve_each(solver, 1e-4, 5);
  }
}

} // namespace
} // namespace ocbench
