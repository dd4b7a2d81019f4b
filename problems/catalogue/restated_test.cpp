// The default solver should reach the same optimum however a problem happens to be stated.

#include <algorithm>
#include <cmath>
#include <iostream>
#include <random>

#include <fmt/format.h>
#include <gtest/gtest.h>

#include "catalogue/catalogue.hpp"
#include "model/normal_form.hpp"
#include "testing/restatement.hpp"
#include "testing/solving.hpp"

namespace ocbench {
namespace {

constexpr double least_share = 0.98;

struct Case {
  const char* change;
  Problem problem;
  Optimum optimum;
};

Case restated(const char* change, const Problem& problem, const Optimum& optimum,
              std::uint32_t seed, const testing::Restatement::Reach& reach) {
  const testing::Restatement restatement(problem, seed, reach);
  return {change,
          restatement.problem(),
          {restatement.cost(optimum.cost), restatement.cost_factor() * optimum.uncertainty}};
}

Problem without_guesses(Problem problem) {
  const auto drop = [](Variable& variable) { variable.guess.reset(); };
  std::ranges::for_each(problem.states, drop);
  std::ranges::for_each(problem.controls, drop);
  std::ranges::for_each(problem.parameters, drop);
  return problem;
}

/// Each open side gets a bound that lies from 1 to 1000 of the variable's sizes beyond the answer.
Problem with_idle_bounds(Problem problem, const Trajectory& answer, std::uint32_t seed) {
  std::mt19937 random(seed);
  const auto bound = [&](auto& variables, const Matrix& values) {
    for (int i = 0; i < values.columns(); ++i) {
      double size = variables[i].scale;
      for (int row = 0; row < values.rows(); ++row) {
        size = std::max(size, std::abs(values[row][i]));
      }
      for (double* side : {&variables[i].lower, &variables[i].upper}) {
        const double far = size * (1 + std::pow(1000, static_cast<double>(random()) / 0x1p32));
        *side = std::isinf(*side) ? std::copysign(far, *side) : *side;
      }
    }
  };
  bound(problem.states, answer.states);
  bound(problem.controls, answer.controls);
  return problem;
}

void expect_the_same_optima(const std::vector<std::string>& names) {
  int cases = 0;
  int reached = 0;
  std::string misses;
  for (const std::string& name : names) {
    const Problem problem = load_problem(name);
    const Outcome stated = testing::solve_catalogue(name, "riccati", 1e-6);
    const Optimum& optimum = built_in_optima().at(name);
    // The best optimum always counts, and so does the poorer one that the problem's own guess
    // gives.
    const std::optional<double> poorer = stated.record.judgement.local_optimum;
    const auto seed = static_cast<std::uint32_t>(cases);
    const Optimum same{poorer.value_or(optimum.cost), optimum.uncertainty};
    for (const Case& each :
         {restated("other units", problem, same, seed, {.decades = 3}),
          restated("an offset", problem, same, seed, {.decades = 0, .offset = 100}),
          Case{"no guesses", without_guesses(problem), same},
          Case{"idle bounds", with_idle_bounds(problem, stated.solution.trajectory, seed), same}}) {
      const Outcome outcome = solve(each.problem, "riccati", {.optimum = each.optimum});
      const Verdict verdict = outcome.record.judgement.verdict;
      ++cases;
      if (outcome.solution.converged() &&
          (verdict == Verdict::optimal || (poorer && verdict == Verdict::beats_reference))) {
        ++reached;
      } else {
        misses += fmt::format("{} with {}: cost error {:.2g}, {}\n", name, each.change,
                              outcome.record.judgement.cost_error.value_or(infinity),
                              testing::ending(outcome));
      }
    }
  }
  std::cout << misses << reached << " of " << cases << " reach the same optimum\n";
  EXPECT_GE(reached, least_share * cases);
}

TEST(Restated, QuickProblemsReachTheSameOptimum) {
  expect_the_same_optima({"bullock-a", "bullock-c", "bullock-d", "burachik-pho-1", "edge-6-1",
                          "edge-6-2", "kao-7-1", "kao-7-2", "kao-7-4", "brachistochrone",
                          "bryson-denham", "catalyst-mixing", "orbit-raising", "park-in-box",
                          "savings-log", "lane-change", "semibatch", "dielectrophoresis"});
}

// This takes minutes. docs/catalogue.md gives its command.
TEST(Restated, DISABLED_AllProblemsReachTheSameOptimum) {
  std::vector<std::string> names;
  for (const CatalogueEntry& entry : catalogue()) {
    if (is_plain(load_problem(entry.name))) { // A Restatement knows nothing of phases and the like.
      names.push_back(entry.name);
    }
  }
  expect_the_same_optima(names);
}

} // namespace
} // namespace ocbench
