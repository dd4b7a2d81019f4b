#include <cmath>
#include <thread>

#include <gtest/gtest.h>

#include "catalogue/catalogue.hpp"
#include "direct/ipopt/version.hpp"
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
