#include "runner/search.hpp"

#include <algorithm>
#include <cmath>

#include <gtest/gtest.h>

#include "core/option_parsing.hpp"
#include "core/supervision.hpp"
#include "model/guess.hpp"
#include "registry.hpp"
#include "runner/search_simulator.hpp"
#include "runner/search_starts.hpp"
#include "testing/errors.hpp"

namespace ocbench {
namespace {

// With x(1) = z the least cost is z^2 + 10 (z^2 - 1)^2 + z. The guess leads to the poorer well.
const std::string two_wells = R"toml(
  time.final = 1
  states.x = { rate = "u", initial = 0, guess = "t" }
  controls.u = { guess = 1 }
  cost.running = "u^2"
  cost.terminal = "10*(x^2 - 1)^2 + x")toml";

/// The least cost in the well on one side, by Newton's method.
double well(double z) {
  for (int step = 0; step < 20; ++step) {
    z -= (40 * z * z * z - 38 * z + 1) / (120 * z * z - 38);
  }
  return z * z + 10 * std::pow(z * z - 1, 2) + z;
}

Record searched(const std::string& text, int starts, const std::string& solver = "riccati") {
  return solve(parse_problem(text), solver, {.tolerance = 1e-5, .search = starts}).record;
}

TEST(Search, ListsTheOptimaBestFirstWithAnySolverThatTakesAGuess) {
  for (const char* solver : {"riccati", "bullock"}) {
    SCOPED_TRACE(solver);
    EXPECT_NEAR(searched(two_wells, 0, solver).judgement.cost.value(), well(1), 1e-4);
    const Record record = searched(two_wells, 8, solver);
    EXPECT_EQ(record.status, Status::converged);
    ASSERT_EQ(record.optima_found.size(), 2);
    EXPECT_NEAR(record.optima_found[0], well(-1), 1e-4);
    EXPECT_NEAR(record.optima_found[1], well(1), 1e-4);
    EXPECT_EQ(record.judgement.cost, record.optima_found[0]);
  }
}

TEST(Search, MaximisesOverAParameterInAProblemWithPhases) {
  const Record record = searched(R"toml(
    time.final = 1
    parameters.z = { guess = 1, lower = -2, upper = 2 }
    parameters.turn = { guess = 0.5, lower = 0.2, upper = 0.8 }
    states.x = { rate = "u", initial = 0 }
    controls.u = {}
    cost = { running = "-u^2", terminal = "-10*(z^2 - 1)^2 - z - (turn - 0.4)^2", sense = "maximize" }
    constraints.terminal = ["x == z + 5"]
    [phases.first]
    until = "turn"
    [phases.second]
    jump.x = "x + 5")toml",
                                 4);
  ASSERT_EQ(record.optima_found.size(), 2);
  EXPECT_NEAR(record.optima_found[0], -well(-1), 1e-4);
  EXPECT_NEAR(record.optima_found[1], -well(1), 1e-4);
}

TEST(Search, GivesTheSameAnswerOnAnyNumberOfThreads) {
  const Solver& riccati = find_solver("riccati");
  const Options options = resolve_options(riccati);
  SearchedSolver solver = searched_in_process(riccati, options);
  std::vector<Attempt> results;
  for (const int threads : {1, 3}) {
    solver.threads = threads;
    results.push_back(search(parse_problem(two_wells), solver, {.search = 6}));
  }
  EXPECT_EQ(results[0].solution.trajectory, results[1].solution.trajectory);
  EXPECT_EQ(results[0].optima_found, results[1].optima_found);
  EXPECT_EQ(results[0].evaluations, results[1].evaluations);
}

TEST(Search, FollowsAnImprovableAnswer) {
  // This solver only ever offers rest, which is no optimum.
  const SearchedSolver idle{{.name = "idle"}, [](const Problem&, const SearchCall&) {
                              Attempt attempt;
                              attempt.solution.status = Status::converged;
                              attempt.solution.trajectory = {{0, 1}, Matrix(2, 1), Matrix(2, 1)};
                              return attempt;
                            }};
  const Attempt best = search(parse_problem(two_wells), idle, {.tolerance = 1e-5, .search = 1});
  ASSERT_EQ(best.optima_found.size(), 1);
  EXPECT_NEAR(best.optima_found[0], well(-1), 1e-4);
  EXPECT_EQ(best.solution.status, Status::stalled);
}

TEST(Search, EndsAtAnOptimumThatIsProvedGlobal) {
  const Record record = solve(load_problem("kao-7-3"), "riccati", {.search = 1000}).record;
  EXPECT_EQ(record.optima_found.size(), 1);
  EXPECT_EQ(record.message,
            "the search ended after 0 of 1000 starts, since this optimum is global");
}

TEST(Search, KeepsItsBestAnswerWhenInterruptedOrOutOfTime) {
  const Problem problem = parse_problem(two_wells);
  const Record late = solve(problem, "riccati", {.time_limit = 0.05, .search = 1'000'000}).record;
  EXPECT_TRUE(late.message.ends_with("at the time limit")) << late.message;

  std::atomic<bool> stop = false;
  const Supervision supervision({&stop, [&](const Activity& now) { stop = now.starts_ended > 0; }});
  const Record record = solve(problem, "riccati", {.search = 1'000'000}).record;
  EXPECT_EQ(record.judgement.verdict, Verdict::feasible);
  EXPECT_TRUE(record.message.ends_with("when it was interrupted")) << record.message;
}

TEST(Search, RefusesASolverWithoutAStartAndANegativeCount) {
  const auto error = [](const char* solver, int starts) {
    return testing::input_error(
        [&] { solve(load_problem("burachik-pho-1"), solver, {.search = starts}); });
  };
  EXPECT_TRUE(testing::says(error("peaceman-rachford", 2), "reads no guess"));
  EXPECT_TRUE(testing::says(error("riccati", -1), "--search must be"));
}

TEST(SearchStarts, KeepTheBoundsAndComeBackAsGuesses) {
  for (const char* name : {"robot-arm", "goddard-three-phase", "gas-oil", "driven-pendulum"}) {
    SCOPED_TRACE(name);
    const Problem problem = load_problem(name);
    const NormalForm form = normal_form(problem);
    for (const int number : {1, 4}) {
      const Trajectory start =
          search_start(problem, form, guessed_sketch(problem, form), false, number).trajectory;
      EXPECT_TRUE(std::ranges::is_sorted(start.times));
      // Guesses are moved inside their bounds, so they agree only with a start that keeps those.
      const Trajectory guess = guessed_trajectory(with_guesses(problem, start), {start.times[5]});
      EXPECT_EQ(guess.parameters, start.parameters);
      for (int i = 0; i < problem.state_count(); ++i) {
        EXPECT_NEAR(guess.states[0][i], start.states[5][i],
                    1e-9 * (1 + std::abs(guess.states[0][i])));
      }
      for (int i = 0; i < problem.control_count(); ++i) {
        EXPECT_NEAR(guess.controls[0][i], start.controls[5][i], 1e-9);
      }
    }
  }
}

TEST(SketchSimulator, IntegratesAndMeasuresTheMiss) {
  const Problem problem = parse_problem(R"toml(
    time.final = 1
    states.x = { rate = "u*x", initial = 1, final = 2 }
    controls.u = { guess = "2*t" }
    cost.running = "u^2")toml");
  const NormalForm form = normal_form(problem);
  Sketch sketch = guessed_sketch(problem, form);
  EXPECT_NEAR(SketchSimulator(form, sketch, {4})(sketch), (std::exp(1) - 2) / 4, 1e-7);
}

TEST(Supervision, EndsASolveWithItsBestAnswerSoFar) {
  const Problem problem = load_problem("robot-arm");
  std::atomic<bool> stop = false;
  const Supervision supervision(
      {&stop, [&](const Activity& now) { stop = now.iterate.iteration >= 5; }});
  const Record record = solve(problem, "riccati", {.optimality = true}).record;
  EXPECT_EQ(record.status, Status::time_limit);
  EXPECT_EQ(record.message, "interrupted before it converged");
  EXPECT_EQ(record.iterations, 5);
  EXPECT_FALSE(record.trajectory.empty());
}

} // namespace
} // namespace ocbench
