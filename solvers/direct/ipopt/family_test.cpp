#include <cmath>
#include <thread>

#include <gtest/gtest.h>

#include "catalogue/catalogue.hpp"
#include "direct/ipopt/version.hpp"
#include "testing/errors.hpp"
#include "testing/paths.hpp"
#include "testing/solving.hpp"

namespace ocbench {
namespace {

using testing::ending;
using testing::solve_catalogue;

Solution on_mesh(const std::string& problem, const std::string& solver, int steps,
                 std::vector<std::string> options = {}) {
  SolveSettings settings;
  settings.steps = steps;
  settings.options = std::move(options);
  return solve(load_problem(problem), solver, settings).solution;
}

TEST(Ipopt, IsOptimalOnThePapersProblems) {
  for (const CatalogueEntry& entry : catalogue()) {
    if (entry.collection == "papers") {
      EXPECT_EQ(ending(solve_catalogue(entry.name, "ipopt", 1e-4)), "converged optimal")
          << entry.name;
    }
  }
}

TEST(Ipopt, TakesFreeTimeFreeStartsAndPathEqualities) {
  for (const char* name : {"goddard-speed-limit", "bioreactor-periodic", "orbit-raising"}) {
    EXPECT_EQ(ending(solve_catalogue(name, "ipopt", 1e-4)), "converged optimal") << name;
  }
}

TEST(Ipopt, AgreesWithRiccatiOnAFixedMesh) {
  for (const CatalogueEntry& entry : catalogue()) {
    if (entry.collection != "papers") {
      continue;
    }
    const Solution ours = on_mesh(entry.name, "riccati", 80);
    const Solution theirs = on_mesh(entry.name, "ipopt", 80);
    ASSERT_TRUE(ours.converged() && theirs.converged()) << entry.name;
    const double cost = theirs.claimed_cost.value();
    EXPECT_NEAR(ours.claimed_cost.value(), cost, 1e-7 * std::max(1.0, cost)) << entry.name;
    EXPECT_NEAR(ours.trajectory.costates[0][0], theirs.trajectory.costates[0][0], 1e-3)
        << entry.name;
  }
}

TEST(Ipopt, EachSchemeHasItsOrder) {
  const double optimum = built_in_optima().at("bullock-c").cost;
  for (const auto& [scheme, order] :
       {std::pair("euler", 1), std::pair("trapezoid", 2), std::pair("hermite-simpson", 4)}) {
    for (const char* solver : {"ipopt", "riccati"}) {
      const std::vector<std::string> options{std::string("scheme=") + scheme};
      const double coarse = on_mesh("bullock-c", solver, 40, options).claimed_cost.value();
      const double fine = on_mesh("bullock-c", solver, 80, options).claimed_cost.value();
      EXPECT_NEAR(std::log2((coarse - optimum) / (fine - optimum)), order, 0.3) << scheme;
    }
  }
}

TEST(Ipopt, PassesItsOwnOptionsOn) {
  const Solution stopped = on_mesh("bullock-c", "ipopt", 20, {"max_iter=1"});
  EXPECT_FALSE(stopped.converged());
  EXPECT_NE(stopped.message.find("max_iter"), std::string::npos);
  EXPECT_TRUE(on_mesh("edge-6-2", "ipopt", 20, {"mu_strategy=adaptive", "tol=1e-9"}).converged());
  EXPECT_THROW(on_mesh("bullock-c", "ipopt", 20, {"mu_strategy=sideways"}), InputError);
  EXPECT_THROW(on_mesh("bullock-c", "ipopt", 20, {"tol=-1"}), InputError);
  EXPECT_THROW(on_mesh("bullock-c", "ipopt", 20, {"no_such_option=1"}), InputError);
}

TEST(Ipopt, LetsAUsersOptionWinOverOurs) {
  // On this linear-quadratic problem we would choose Mehrotra's rule, which forbids each of these.
  for (const char* option : {"mu_strategy=monotone", "mu_oracle=loqo", "corrector_type=affine",
                             "accept_every_trial_step=no"}) {
    EXPECT_TRUE(on_mesh("burachik-pho-1", "ipopt", 20, {option}).converged()) << option;
  }
  EXPECT_TRUE(testing::says(
      testing::input_error([] {
        on_mesh("bullock-c", "ipopt", 20, {"mehrotra_algorithm=yes", "mu_strategy=monotone"});
      }),
      "refuses its options…mu_strategy"));
}

TEST(Ipopt, ReadsAFileOfOptionsBeneathThoseOfTheCommandLine) {
  const testing::TemporaryFolder folder;
  const auto file = [&](const std::string& text) {
    return "option_file_name=" + folder.write("my.opt", text);
  };
  const std::string brief = file("# Stop early.\r\ntol 1d-7\r\nmax_iter\t1 # one step\r\n");
  EXPECT_TRUE(testing::says(on_mesh("bullock-c", "ipopt", 20, {brief}).message, "max_iter"));
  EXPECT_TRUE(on_mesh("bullock-c", "ipopt", 20, {brief, "max_iter=99"}).converged());
  EXPECT_TRUE(testing::says(
      testing::input_error([&] { on_mesh("bullock-c", "ipopt", 20, {file("\ntoll 1")}); }),
      "my.opt:2:…'toll'"));
  EXPECT_THROW(on_mesh("bullock-c", "ipopt", 20, {"option_file_name=" + folder.path("none")}),
               InputError);
}

TEST(Ipopt, ReportsItsOwnLimitOnTime) {
  const std::string limit = ipopt::version() >= "3.14" ? "max_wall_time" : "max_cpu_time";
  EXPECT_EQ(on_mesh("bullock-c", "ipopt", 200, {limit + "=1e-9"}).status, Status::time_limit);
}

TEST(Ipopt, TakesEqualitiesThatRepeatEachOther) {
  const auto outcome = testing::solve_text(R"(
time.final = 1
states.x = { rate = "v", initial = 0, final = 1 }
states.v = { rate = "u", initial = 1, final = 1 }
controls = { u = {}, w = {} }
cost.running = "1 + u^2 + (w - 2)^2"
constraints.path = ["x == t", "v == 1", "2*v == 2"]
)",
                                           "ipopt", 1e-6, 1);
  EXPECT_EQ(ending(outcome), "converged optimal") << outcome.record.message;
}

TEST(Ipopt, KeepsToAHugeBoundAndIsNotHinderedByOneThatMeansNone) {
  const auto huge = testing::solve_text(R"(
time.final = 1
states.x = { rate = "u", initial = 0, scale = 1e21 }
controls.u = { lower = -2e21, upper = 0, guess = -1e21, scale = 1e21 }
cost.running = "(u/1e21 + 3)^2"
)",
                                        "ipopt", 1e-6, 1);
  EXPECT_EQ(ending(huge), "converged optimal") << huge.record.message;
  const auto none = testing::solve_text(R"(
time.final = 1
states.x = { rate = "u", initial = 0, final = 1, upper = 1e20 }
controls.u = { lower = -1e30, upper = 1e30 }
cost.running = "u^2"
)",
                                        "ipopt", 1e-6, 1);
  EXPECT_EQ(ending(none), "converged optimal") << none.record.message;
}

TEST(Ipopt, SurvivesAnImpossibleLinearProblem) {
  const auto outcome = testing::solve_text(
      "[time]\nfinal = 1\n[states]\nx = { rate = 'u', initial = 0 }\n"
      "y = { rate = '1', initial = 0, final = 3 }\n[controls]\nu = {}\n[cost]\nrunning = 'u^2'",
      "ipopt", 1e-4, 0);
  EXPECT_EQ(outcome.record.status, Status::infeasible) << outcome.record.message;
}

TEST(Ipopt, SolvesInTwoThreadsTakeTurns) {
  Solution other;
  std::thread thread([&] { other = on_mesh("burachik-pho-1", "ipopt", 100); });
  const Solution own = on_mesh("burachik-pho-1", "ipopt", 100);
  thread.join();
  EXPECT_TRUE(own.converged());
  EXPECT_EQ(own.trajectory, other.trajectory);
}

TEST(Ipopt, NamesItsVersionAndLinearSolver) {
  EXPECT_TRUE(ipopt::version().starts_with("3."));
  EXPECT_FALSE(ipopt::linear_solver().empty());
}

} // namespace
} // namespace ocbench
