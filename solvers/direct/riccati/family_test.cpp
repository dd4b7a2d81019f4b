#include <algorithm>
#include <cmath>
#include <numbers>

#include <gtest/gtest.h>

#include "catalogue/catalogue.hpp"
#include "core/option_parsing.hpp"
#include "model/guess.hpp"
#include "model/standard_form.hpp"
#include "pipeline.hpp"
#include "registry.hpp"
#include "testing/allocations.hpp"
#include "testing/paths.hpp"
#include "testing/solving.hpp"

namespace ocbench {
namespace {

using testing::ending;

std::vector<std::string> catalogue_names() {
  std::vector<std::string> names;
  for (const CatalogueEntry& entry : catalogue()) {
    names.push_back(entry.name);
  }
  return names;
}

std::string test_name(const ::testing::TestParamInfo<std::string>& info) {
  std::string name = info.param;
  std::replace(name.begin(), name.end(), '-', '_');
  return name;
}

Solution run(const Problem& problem, const PipelineSettings& settings = {},
             const std::vector<std::string>& options = {}) {
  const Solver& solver = find_solver("riccati");
  return run_solver(solver, problem, resolve_options(solver, options), settings);
}

void expect_optimal(const Problem& problem, const Solution& solution, const Optimum& optimum) {
  ASSERT_TRUE(solution.converged()) << solution.message;
  const Judgement judgement = judge(problem, solution.trajectory, 1e-6, optimum);
  EXPECT_TRUE(judgement.verdict == Verdict::optimal || judgement.local_optimum)
      << to_text(judgement.verdict) << ", cost error " << judgement.cost_error.value_or(-1)
      << ", constraint error " << judgement.constraint_error.value_or(-1);
}

struct Factors {
  double states;
  double time;
  double cost;
};

/// The same problem in other units. Every other state gets the inverse of the states' factor.
Problem rescaled(const Problem& original, const Factors& by) {
  const auto factor = [&](int state) { return state % 2 == 0 ? by.states : 1 / by.states; };
  const auto duration = final_time_parameter(original);
  Problem problem = substituted(original, [&](Symbol symbol) -> std::optional<Expression> {
    if (symbol.kind == SymbolKind::state) {
      return to_expression(symbol) / factor(symbol.index);
    }
    const bool is_time = symbol.kind == SymbolKind::time ||
                         (symbol.kind == SymbolKind::parameter && symbol.index == duration);
    return is_time ? std::optional(to_expression(symbol) / by.time) : std::nullopt;
  });
  const auto stretch = [](Variable& variable, double times) {
    variable.lower *= times;
    variable.upper *= times;
    variable.guess = variable.guess ? std::optional(*variable.guess * times) : std::nullopt;
  };
  for (int i = 0; i < problem.state_count(); ++i) {
    State& state = problem.states[i];
    stretch(state, factor(i));
    state.rate = state.rate * (factor(i) / by.time);
    for (auto* value : {&state.initial, &state.final}) {
      *value = *value ? std::optional(**value * factor(i)) : std::nullopt;
    }
  }
  problem.initial_time *= by.time;
  if (duration) {
    stretch(problem.parameters[*duration], by.time);
  } else {
    problem.final_time = problem.final_time * by.time;
  }
  problem.running_cost = problem.running_cost * (by.cost / by.time);
  problem.terminal_cost = problem.terminal_cost * by.cost;
  return problem;
}

void restore_units(const Problem& original, const Factors& by, Trajectory& answer) {
  for (int row = 0; row < answer.rows(); ++row) {
    answer.times[row] /= by.time;
    for (int i = 0; i < original.state_count(); ++i) {
      answer.states[row][i] /= i % 2 == 0 ? by.states : 1 / by.states;
    }
  }
  if (const auto duration = final_time_parameter(original); duration && !answer.empty()) {
    answer.parameters[*duration] /= by.time;
  }
}

class Catalogue : public ::testing::TestWithParam<std::string> {
protected:
  Problem problem = load_problem(GetParam());
  Optimum optimum = built_in_optima().at(GetParam());
};

TEST_P(Catalogue, IsOptimalFromItsOwnGuess) {
#ifdef __SANITIZE_ADDRESS__
  for (const char* slow :
       {"heat-rod", "insurance", "low-thrust", "truck-trailer", "zero-propellant"}) {
    if (GetParam() == slow) {
      GTEST_SKIP() << "it takes seconds in a release, and minutes here";
    }
  }
#endif
  expect_optimal(problem, run(problem), optimum);
  if (GetParam().starts_with("bullock") || GetParam().starts_with("kao")) {
    EXPECT_EQ(ending(testing::solve_catalogue(GetParam(), "riccati", 1e-8)), "converged optimal");
  }
}

INSTANTIATE_TEST_SUITE_P(Riccati, Catalogue, ::testing::ValuesIn(catalogue_names()), test_name);

class Altered : public Catalogue {};

TEST_P(Altered, IsOptimalInOtherUnits) {
  for (const Factors& by : {Factors{1e4, 1e-4, 1e-4}, Factors{1e-4, 1e4, 1e4}}) {
    SCOPED_TRACE(by.states);
    Solution solution = run(rescaled(problem, by));
    restore_units(problem, by, solution.trajectory);
    expect_optimal(problem, solution, optimum);
  }
}

TEST_P(Altered, IsOptimalWithItsGuessesDroppedOrDisturbed) {
  Problem dropped = problem;
  Problem disturbed = problem;
  for (int i = 0; i < problem.state_count(); ++i) {
    dropped.states[i].guess.reset();
    if (const auto& guess = problem.states[i].guess) {
      disturbed.states[i].guess = *guess * (i % 2 == 0 ? 1.2 : 0.8);
    }
  }
  for (int i = 0; i < problem.control_count(); ++i) {
    dropped.controls[i].guess.reset();
    disturbed.controls[i].guess = problem.controls[i].guess.value_or(0) + 0.3;
  }
  for (int i = 0; i < problem.parameter_count(); ++i) {
    dropped.parameters[i].guess.reset();
    disturbed.parameters[i].guess = 2 * guessed_parameters(problem)[i];
  }
  expect_optimal(problem, run(dropped), optimum);
  expect_optimal(problem, run(disturbed), optimum);
}

std::vector<std::string> altered_names() {
  // The path constraint of alp-rider has many local optima within a few parts in a million.
  std::vector<std::string> names;
  // The other collections are restated in problems/catalogue/restated_test.cpp.
  for (const CatalogueEntry& entry : catalogue()) {
    if ((entry.collection == "papers" || entry.collection == "classics") &&
        entry.name != "alp-rider") {
      names.push_back(entry.name);
    }
  }
  return names;
}

INSTANTIATE_TEST_SUITE_P(Riccati, Altered, ::testing::ValuesIn(altered_names()), test_name);

Problem test_problem(const std::string& name) {
  return load_problem(testing::source_path("solvers/direct/riccati/problems/" + name + ".toml"));
}

TEST(Riccati, AllowsForRoundingInAStateThatMovesLittle) {
  EXPECT_EQ(ending(testing::solve_catalogue("goddard-speed-limit", "riccati", 1e-9)),
            "converged optimal");
}

TEST(Riccati, FindsClosedFormsOutsideTheCatalogue) {
  const std::pair<const char*, double> optima[] = {
      {"moon-lander", 2 * std::sqrt(17.0)},
      {"geodesic", std::numbers::pi * std::numbers::pi / 4},
      {"fit-no-controls", 0}};
  for (const auto& [name, cost] : optima) {
    SCOPED_TRACE(name);
    expect_optimal(test_problem(name), run(test_problem(name)), {cost});
  }
}

// With no exact optimum at hand, the error estimate is checked against a much tighter solve.
TEST(Riccati, KeepsItsToleranceOutsideTheCatalogue) {
  for (const char* name :
       {"particle-steering", "hanging-chain", "goddard-feet", "rayleigh-mixed", "robbins",
        "zermelo", "tumor", "park-ramirez", "batch-reactor", "ethanol", "robertson"}) {
    SCOPED_TRACE(name);
    const Problem problem = test_problem(name);
    const Solution tight = run(problem, {2e-8});
    ASSERT_TRUE(tight.converged()) << tight.message;
    expect_optimal(problem, run(problem), {tight.claimed_cost.value()});
  }
}

Problem integrator(const std::string& state, const std::string& rest) {
  return parse_problem("[time]\nfinal = 3\n[states]\nx = { rate = 'u', initial = 0" + state +
                       " }\n" + rest);
}

TEST(Riccati, SaysInfeasibleWhenItIs) {
  for (const Problem& problem :
       {integrator(", final = 4",
                   "[controls]\nu = { lower = -1, upper = 1 }\n[cost]\nrunning = 'u^2'"),
        integrator("",
                   "y = { rate = 'u^2', initial = 0, final = -1 }\n[controls]\nu = { guess = 1 }\n"
                   "[cost]\nrunning = 'x^2'"),
        integrator(
            "", "[controls]\nu = {}\n[cost]\nrunning = 'u^2'\n[constraints]\npath = ['x >= 1']")}) {
    const Solution solution = run(problem);
    EXPECT_EQ(solution.status, Status::infeasible) << solution.message;
  }
}

TEST(Riccati, DoesNotStopAtAStationaryGuessThatIsNoMinimum) {
  const std::string cost = "[cost]\nrunning = 'u^2 - x^2'";
  EXPECT_FALSE(run(integrator("", "[controls]\nu = {}\n" + cost)).converged());
  const Solution bounded =
      run(integrator("", "[controls]\nu = { lower = -1, upper = 1 }\n" + cost));
  ASSERT_TRUE(bounded.converged()) << bounded.message;
  EXPECT_LT(bounded.claimed_cost.value(), -6);
}

TEST(Riccati, GivesMultipliersInTheProblemsUnits) {
  // x' = u with cost 5 (u - 2)^2 and u <= 1: the multiplier's density is 10 throughout.
  const std::string cost = "[cost]\nrunning = '5*(u - 2)^2'\n";
  for (const auto& [text, column] :
       {std::pair("[controls]\nu = { upper = 1 }\n" + cost, "upper_u"),
        std::pair("[controls]\nu = {}\n" + cost + "[constraints]\npath = ['u <= 1']", "path_0")}) {
    const Table table = run(integrator("", text)).tables.at("multipliers");
    ASSERT_EQ(table.columns, (std::vector<std::string>{"t", column}));
    EXPECT_EQ(table.values[table.values.rows() - 1][0], 3);
    for (int row = 0; row < table.values.rows(); ++row) {
      EXPECT_NEAR(table.values[row][1], 10, 1e-4);
    }
  }
  // With x(3) = 6 and cost u^2, the costate and the terminal multiplier are -2u = -4.
  const Solution solution =
      run(integrator(", final = 6", "[controls]\nu = {}\n[cost]\nrunning = 'u^2'"));
  EXPECT_NEAR(solution.terminal_multipliers.at(0), -4, 1e-6);
  EXPECT_NEAR(solution.trajectory.costates[0][0], -4, 1e-6);
}

TEST(Riccati, DoesNotAllocateInAnIteration) {
  const Problem problem = load_problem("catalyst-mixing");
  const auto allocations_in = [&](int iterations) {
    const auto before = testing::allocations();
    EXPECT_EQ(
        run(problem, {1e-6, 200}, {"max_iterations=" + std::to_string(iterations)}).iterations,
        iterations);
    return testing::allocations() - before;
  };
  allocations_in(2);
  EXPECT_EQ(allocations_in(2), allocations_in(9));
}

} // namespace
} // namespace ocbench
