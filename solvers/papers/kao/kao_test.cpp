#include <gtest/gtest.h>

#include "testing/solving.hpp"

namespace ocbench::kao {
namespace {

Outcome paper_run(const std::string& problem, const std::string& solver,
                  const std::vector<std::string>& options = {}) {
  SolveSettings settings = paper_settings(solver, problem).value();
  settings.options.insert(settings.options.end(), options.begin(), options.end());
  settings.tolerance = 1e-4;
  settings.optimum = built_in_optima().at(problem);
  return solve(reference_problem(problem), solver, settings);
}

TEST(Kao, RepeatsThePapersRunOfNewtonsBody) {
  const Outcome outcome = paper_run("kao-7-2", "kao-a1");
  EXPECT_EQ(testing::ending(outcome), "converged optimal");
  EXPECT_EQ(outcome.solution.iterations, 36);
  EXPECT_NEAR(outcome.solution.claimed_cost.value(), 0.16808, 1e-5);
}

TEST(Kao, DoesNotCallThePapersRunOfTheDampedMassOptimal) {
  const Outcome outcome = paper_run("kao-7-3", "kao-a1");
  EXPECT_EQ(outcome.solution.iterations, 63);
  EXPECT_NEAR(outcome.solution.claimed_cost.value(), 3.2722, 1e-4);
  EXPECT_EQ(outcome.solution.status, Status::iteration_limit);
  EXPECT_EQ(outcome.record.judgement.verdict, Verdict::feasible);
  EXPECT_EQ(testing::ending(paper_run("kao-7-3", "kao-a1", {"k=0.5"})), "converged optimal");
}

TEST(Kao, VersionsBTakeTheWholeFirstStep) {
  const auto first_cost = [](const char* solver) {
    return paper_run("kao-7-3", solver, {"max_cycles=1"}).solution.claimed_cost.value();
  };
  EXPECT_NEAR(first_cost("kao-a2"), 3.278524, 1e-5);
  EXPECT_NEAR(first_cost("kao-b2"), 3.368305, 1e-5);
}

TEST(Kao, VersionOneStallsAtARisingCostUnlessItIsSafeguarded) {
  EXPECT_EQ(paper_run("kao-7-4", "kao-a1").solution.status, Status::stalled);
  EXPECT_EQ(testing::ending(paper_run("kao-7-4", "kao-a1", {"safeguards=true"})),
            "converged optimal");
}

TEST(Kao, SaysWhichLimitEndedTheFirstCycle) {
  const Solution solution = paper_run("kao-7-1", "kao-a3", {"max_cycle_iterations=2"}).solution;
  EXPECT_EQ(solution.status, Status::stalled);
  EXPECT_NE(solution.message.find("max_cycle_iterations"), std::string::npos) << solution.message;
}

TEST(Kao, NeverConvergesWhereTheBoundsThatItSetAsideAreBroken) {
  EXPECT_FALSE(paper_run("burachik-pho-1", "kao-a3").solution.converged());
}

} // namespace
} // namespace ocbench::kao
