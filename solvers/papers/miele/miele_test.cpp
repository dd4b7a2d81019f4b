#include <gtest/gtest.h>

#include "testing/solving.hpp"

namespace ocbench::miele {
namespace {

Outcome paper_run(const std::string& problem, const std::string& solver,
                  const std::vector<std::string>& options = {}) {
  SolveSettings settings = paper_settings(solver, problem).value();
  settings.options.insert(settings.options.end(), options.begin(), options.end());
  settings.optimum = built_in_optima().at(problem);
  return solve(reference_problem(problem), solver, settings);
}

TEST(Miele, SchemeThreeReachesSixDigits) {
  for (const char* problem : {"kao-7-1", "kao-7-3", "kao-7-4"}) {
    EXPECT_EQ(testing::ending(testing::solve_catalogue(problem, "miele-3", 1e-6)),
              "converged optimal")
        << problem;
  }
}

TEST(Miele, EveryConstantChangesThePathAndNotTheAnswer) {
  const std::pair<const char*, const char*> variants[] = {
      {"miele-1", "rho=2"},         {"miele-4", "rho=0.5"},      {"miele-2", "first=J"},
      {"miele-3", "p_star_star=5"}, {"miele-4", "r_star=0.01"},  {"miele-5", "k=100"},
      {"miele-6", "relation=P/J"},  {"miele-6", "relation=J/P"}, {"miele-7", "alpha_star=0.4"},
      {"miele-7", "epsilon3=100"},  {"miele-7", "rho=0.5"}};
  for (const auto& [solver, option] : variants) {
    SCOPED_TRACE(std::string(solver) + " " + option);
    const Outcome varied = paper_run("kao-7-4", solver, {"p_floor=true", option});
    EXPECT_EQ(testing::ending(varied), "converged optimal");
    EXPECT_FALSE(varied.solution.trajectory ==
                 paper_run("kao-7-4", solver, {"p_floor=true"}).solution.trajectory);
  }
}

TEST(Miele, EitherTestEndsASearchEarly) {
  const auto evaluations = [](const std::string& option) {
    return paper_run("kao-7-1", "miele-sgra", {"epsilon6=1e-6", "max_iterations=8", option})
        .record.evaluations.value();
  };
  EXPECT_LT(evaluations("epsilon5=100"), evaluations("epsilon5=0"));
  EXPECT_LT(evaluations("epsilon6=0.5"), evaluations("epsilon5=0"));
}

TEST(Miele, AStepFromAFeasibleStartKeepsPBelowItsLimit) {
  const auto first_error = [](const std::string& limit) {
    const auto history =
        paper_run("bullock-c", "miele-1", {limit, "max_iterations=1"}).solution.history;
    return history.at(0).constraint_error * history.at(0).constraint_error;
  };
  EXPECT_GT(first_error("p_star=10"), 1e-2);
  EXPECT_LT(first_error("p_star=1e-3"), 1e-3);
}

TEST(Miele, ASearchOnErrorRestoresLinearConstraintsInOneStep) {
  const auto history = paper_run("kao-7-3", "miele-3").solution.history;
  EXPECT_LT(history.at(0).constraint_error, 1e-12);
}

TEST(Miele, AStallAtRoundOffIsNamedOrOvercome) {
  const std::vector<std::string> options{"rho=2", "alpha_star=0.5", "q_tolerance=1e-12"};
  const Solution bare = paper_run("kao-7-3", "miele-7", options).solution;
  EXPECT_EQ(bare.status, Status::stalled) << bare.message;
  auto guarded = options;
  guarded.emplace_back("p_floor=true");
  EXPECT_EQ(testing::ending(paper_run("kao-7-3", "miele-7", guarded)), "converged optimal");
}

TEST(Miele, DoesNotClaimAnOptimalityErrorThatRoundOffForbids) {
  for (const char* solver : {"miele-1", "miele-7", "miele-sgra"}) {
    EXPECT_FALSE(paper_run("kao-7-2", solver, {"q_tolerance=1e-40"}).solution.converged());
  }
}

TEST(Miele, HoldsAnUnstableSystemThatNoSingleIntegrationCouldStartFrom) {
  // The regulator of x' = 2x + u costs (2 + sqrt(5)) x^2, and disturbances grow by exp(20).
  const Outcome outcome = testing::solve_text(R"(time.final = 10
      states.x = { rate = "2*x + u", initial = 1, final = 0 }
      controls.u = {}
      cost.running = "x^2 + u^2")",
                                              "miele-3", 1e-5, 4.2360679775);
  EXPECT_EQ(testing::ending(outcome), "converged optimal");
}

} // namespace
} // namespace ocbench::miele
