#include "direct/transcription/epigraph.hpp"

#include <cmath>

#include <gtest/gtest.h>

#include "core/option_parsing.hpp"
#include "direct/transcription/segmentation.hpp"
#include "pipeline.hpp"
#include "registry.hpp"
#include "testing/solving.hpp"

namespace ocbench::transcription {
namespace {

/// From rest at 4 to rest at 0 in 5 seconds, with a force of at most 1.
Problem cart(const std::string& push, const std::string& rest) {
  return parse_problem("[time]\nfinal = 5\n[controls]\nu = { lower = -1, upper = 1, guess = 0.1 }\n"
                       "[states]\n"
                       "x = { rate = 'v', initial = 4, final = 0 }\nv = { rate = '" +
                       push + "', initial = 0, final = 0 }\n" + rest);
}

Solution solved(const Problem& problem, const char* name = "riccati", double tolerance = 1e-6) {
  const Solver& solver = find_solver(name);
  return run_solver(solver, problem, resolve_options(solver), {tolerance});
}

// The least fuel is a second of full force at each end.
TEST(Epigraph, FindsTheLeastFuelHoweverItIsWritten) {
  const std::pair<const char*, double> costs[] = {
      {"[cost]\nrunning = 'abs(u)'", 2},
      {"[cost]\nrunning = '1e4*abs(u)'", 2e4},
      {"[cost]\nrunning = 'max(u, 0) - min(u, 0)'", 2},
      {"[cost]\nrunning = 'sqrt(4*u^2)'", 4},
      {"[cost]\nrunning = '-abs(u)'\nsense = 'maximize'", -2},
      {"m = { rate = '-abs(u)', initial = 3 }\n[cost]\nterminal = 'm'\nsense = 'maximize'", 1}};
  for (const auto& [text, cost] : costs) {
    SCOPED_TRACE(text);
    const Problem problem = cart("u", text);
    const Solution solution = solved(problem);
    ASSERT_TRUE(solution.converged()) << solution.message;
    EXPECT_EQ(judge(problem, solution.trajectory, 1e-6, Optimum{cost}).verdict, Verdict::optimal);
  }
}

TEST(Epigraph, ServesIpoptToo) {
  const Problem problem = cart("u", "[cost]\nrunning = 'abs(u)'");
  EXPECT_EQ(judge(problem, solved(problem, "ipopt", 1e-4).trajectory, 1e-4, Optimum{2}).verdict,
            Verdict::optimal);
}

TEST(Epigraph, ReturnsOnlyWhatTheProblemHas) {
  const Solution solution =
      solved(cart("u", "[cost]\nrunning = 'sqrt(u^2)'\nterminal = 'abs(x - 1)'\n"
                       "[constraints]\npath = ['v <= 1']"));
  ASSERT_EQ(solution.details.count("epigraph"), 1) << solution.message;
  EXPECT_NEAR(solution.claimed_cost.value(), 3, 3e-6);
  EXPECT_EQ(solution.trajectory.controls.columns(), 1);
  EXPECT_TRUE(solution.trajectory.parameters.empty());
  EXPECT_EQ(solution.terminal_multipliers.size(), 2);
  const Table& table = solution.tables.at("multipliers");
  EXPECT_EQ(table.columns, (std::vector<std::string>{"t", "lower_u", "upper_u", "path_0"}));
  EXPECT_EQ(table.values.columns(), 4);
}

TEST(Epigraph, LeavesKinksThatTheProblemPullsAwayFrom) {
  for (const char* text : {"[cost]\nrunning = 'u^2 - abs(x)'", "[cost]\nrunning = 'min(u, x)'",
                           "[cost]\nrunning = 'u^2/(1 + abs(x))'",
                           "[cost]\nrunning = 'abs(t - 1)*u^2 + sqrt(1 + u^2)'",
                           "[cost]\nrunning = 'u^2'\n[constraints]\npath = ['abs(x + 9) >= 1']"}) {
    EXPECT_TRUE(epigraph_forms(segmented(cart("u - v*abs(v)", text))).empty()) << text;
  }
}

TEST(Epigraph, RefusesAnAnswerThatOnlyTheRelaxationAllows) {
  // The least fuel rests on a kink, and a stand-in above max(u, -1) = u would push for nothing.
  const Problem problem = cart("max(u, -1)", "[cost]\nrunning = 'abs(u)'");
  ASSERT_EQ(epigraph_forms(segmented(problem)).size(), 2);
  const Solution solution = solved(problem);
  ASSERT_TRUE(solution.converged()) << solution.message;
  EXPECT_EQ(judge(problem, solution.trajectory, 1e-6, Optimum{2}).verdict, Verdict::optimal);
}

TEST(Epigraph, ServesEachPhase) {
  const Solution solution =
      solved(cart("u", "[cost]\nrunning = 'abs(u)'\n[phases.cheap]\nuntil = 2\n"
                       "[phases.dear]\ncost.running = '3*abs(u)'"));
  ASSERT_TRUE(solution.converged()) << solution.message;
  EXPECT_NEAR(solution.claimed_cost.value(), 4, 4e-6);
}

} // namespace
} // namespace ocbench::transcription
