#include <algorithm>
#include <cmath>
#include <thread>

#include <gtest/gtest.h>

#include <ocbench/model.hpp>

#include "catalogue/catalogue.hpp"
#include "expression/meter.hpp"
#include "runner/cpu_time.hpp"
#include "runner/selection.hpp"
#include "runner/subprocess.hpp"
#include "runner/thinning.hpp"
#include "runner/yardstick.hpp"
#include "testing/paths.hpp"

namespace ocbench {
namespace {

using Names = std::vector<std::string>;

// The optimum is u = 1, at a cost of 1.
const char* const reach = R"(
time.final = 1
states.x = { rate = "u", initial = 0, final = 1 }
controls.u = {}
cost.running = "u^2"
)";

/// Returns the optimum, changed by a function.
class Scripted final : public Solver {
public:
  using Change = std::function<void(const Problem&, Solution&)>;

  explicit Scripted(Change change)
      : Solver({.name = "scripted", .takes = Features::all()}), change_(std::move(change)) {}

  Solution solve(const Problem& problem, const Request& /*request*/) const override {
    Solution solution{.status = Status::converged, .claimed_cost = 1, .steps = 2};
    solution.trajectory = {{0, 0.5, 1}, Matrix(3, 1), Matrix(3, 1, 1)};
    solution.trajectory.states[1][0] = 0.5;
    solution.trajectory.states[2][0] = 1;
    change_(problem, solution);
    return solution;
  }

private:
  Change change_;
};

Record record_of(const Scripted::Change& change, std::optional<int> steps = {}) {
  return solve(parse_problem(reach), Scripted(change), {.steps = steps, .optimum = Optimum{1}})
      .record;
}

TEST(Solve, AWrongClaimedCostChangesNothingButTheClaim) {
  const Record record = record_of([](const Problem&, Solution& lie) { lie.claimed_cost = -7; });
  EXPECT_EQ(record.claimed_cost, -7);
  EXPECT_NEAR(*record.judgement.cost, 1, 1e-12);
  EXPECT_EQ(record.judgement.verdict, Verdict::optimal);
}

TEST(Solve, AnInfeasibleAnswerIsAFalseSuccessUnlessTheMeshWasGiven) {
  const auto idle = [](const Problem&, Solution& lie) { lie.trajectory.controls.fill(0); };
  EXPECT_TRUE(record_of(idle).false_success());
  EXPECT_FALSE(record_of(idle, 2).false_success());
}

TEST(Solve, NeitherANaNNorAMissingAnswerPassesForASuccess) {
  const Record spoilt =
      record_of([](const Problem&, Solution& lie) { lie.trajectory.states[1][0] = std::nan(""); });
  EXPECT_EQ(spoilt.judgement.verdict, Verdict::infeasible);
  const Record empty = record_of([](const Problem&, Solution& lie) { lie.trajectory = {}; });
  EXPECT_NE(empty.status, Status::converged);
  EXPECT_FALSE(empty.message.empty());
}

TEST(Solve, CountsOnlyTheSolversEvaluationsAndKeepsPreparationApart) {
  const Record record = record_of([](const Problem& problem, Solution&) {
    Model model(problem);
    const double one = 1;
    Vector values(model.stage_rows());
    for (int call = 0; call < 7; ++call) {
      model.stage({0, &one, &one}, values.data());
    }
    const PreparationTimer timer;
    std::this_thread::sleep_for(std::chrono::milliseconds(5));
  });
  EXPECT_EQ(record.evaluations, 7);
  EXPECT_GE(record.prepare_seconds, 0.005);
}

TEST(Solve, RefusesSettingsThatMakeNoSense) {
  for (const SolveSettings& settings :
       {SolveSettings{.tolerance = 0}, SolveSettings{.steps = 0}, SolveSettings{.time_limit = -1},
        SolveSettings{.repeat = -1}, SolveSettings{.options = {"nothing=1"}}}) {
    EXPECT_THROW(solve(parse_problem(reach), Scripted({}), settings), InputError);
  }
}

/// The time in the record, and the number of attempts, if attempts take these times in turn.
std::pair<double, int> timing(const Vector& times, int repeat) {
  int calls = 0;
  const Outcome outcome =
      run_trial(parse_problem(reach), {}, {.repeat = repeat}, {.repeat_short_solves = true}, [&] {
        const double time = times[calls++ % times.size()];
        return Attempt{.seconds = time, .cpu_seconds = time};
      });
  return {outcome.record.seconds.value(), calls};
}

TEST(Timing, RepeatTakesTheMedianAfterAWarmUp) {
  EXPECT_EQ(timing({9, 3, 1, 2}, 3), std::pair(2.0, 4));
}

TEST(Timing, OnlyShortSolvesAreRepeatedUnaskedAndTheFastestCounts) {
  EXPECT_EQ(timing({0.005, 0.001, 0.002}, 0), std::pair(0.001, 12));
  EXPECT_EQ(timing({0.3, 0.1}, 0), std::pair(0.3, 1));
}

TEST(Timing, TheSpreadLeavesOutTheWarmUp) {
  const Vector times{9, 3, 1, 2};
  int calls = 0;
  const Record record = run_trial(parse_problem(reach), {}, {.repeat = 3}, {}, [&] {
                          return Attempt{.seconds = 10, .cpu_seconds = times[calls++]};
                        }).record;
  EXPECT_EQ(record.cpu_seconds, 2);
  EXPECT_EQ(record.cpu_spread, 2);
}

TEST(Timing, ProcessorTimeCountsOtherThreads) {
  constexpr double work = 0.005;
  const Record record = record_of([](const Problem&, Solution&) {
    std::thread([] {
      for (const double start = own_cpu_seconds(); own_cpu_seconds() < start + work;) {
      }
    }).join();
  });
  EXPECT_GE(record.cpu_seconds, work);
}

TEST(Timing, TheYardstickAveragesTwoSpeedsAndResistsAnInterruption) {
  EXPECT_NEAR(typical_yardstick({1, 1, 2, 2}), std::sqrt(2), 1e-12);
  EXPECT_LT(typical_yardstick({1, 1, 1, 1, 1, 1, 1, 1000}), 1.15);
  EXPECT_EQ(yardstick_spread({2, 2, 2, 2, 2, 3, 3, 3, 3, 1000}), 0.5);
}

TEST(Thinning, KeepsJumpsASpikeAndTheShape) {
  Trajectory full{{}, Matrix(0, 1), Matrix(0, 1)};
  const auto add = [&full](double time, double control) {
    const double state = std::sin(6 * time);
    full.times.push_back(time);
    full.states.append_row(&state);
    full.controls.append_row(&control);
  };
  for (int k = 0; k <= 10'000; ++k) {
    if (k == 3001) {
      add(0.3, -1);
    }
    add(k / 1e4, k == 7777 ? 5 : (k <= 3000 ? 1 : -1));
  }
  const Trajectory thin = thinned(full, 60);
  EXPECT_LE(thin.rows(), 60);
  EXPECT_EQ(std::count(thin.times.begin(), thin.times.end(), 0.3), 2);
  EXPECT_EQ(*std::max_element(thin.controls.begin(), thin.controls.end()), 5);
  EXPECT_EQ(thin.times.back(), 1);
  for (int row = 1; row < thin.rows(); ++row) {
    EXPECT_NEAR((thin.states[row - 1][0] + thin.states[row][0]) / 2,
                std::sin(3 * (thin.times[row - 1] + thin.times[row])), 0.01);
  }
}

TEST(Thinning, KeepsAHistorysEarlyIterationsAndItsLast) {
  std::vector<Iterate> history;
  for (int k = 1; k <= 999; ++k) {
    history.push_back({k});
  }
  const auto thin = thinned(history, 50);
  EXPECT_LE(thin.size(), 50);
  EXPECT_EQ(thin[2].iteration, 3);
  EXPECT_EQ(thin.back().iteration, 999);
}

TEST(Words, AreSplitAsAShellWouldAndNeverExpanded) {
  EXPECT_EQ(split_words(R"(  a 'b c' d\ e "f \"g\" \h" '' $HOME;* )"),
            (Names{"a", "b c", "d e", R"(f "g" \h)", "", "$HOME;*"}));
  EXPECT_THROW(split_words("a 'b"), InputError);
}

Names selected(const Names& lists) {
  Names names;
  for (const Problem& problem : select_problems(lists)) {
    names.push_back(problem.name);
  }
  return names;
}

TEST(Selection, TakesNamesGlobsCollectionsFilesAndFolders) {
  EXPECT_EQ(selected({}).size(), 15);
  EXPECT_EQ(selected({"*"}).size(), catalogue().size());
  EXPECT_EQ(selected({"classics"}).size(), 13);
  EXPECT_EQ(selected({"fuller, edge-6-[12]", "fuller"}), (Names{"fuller", "edge-6-1", "edge-6-2"}));

  const testing::TemporaryFolder folder;
  const std::string with_comma = folder.write("b, é.toml", reach);
  folder.write("a.toml", reach);
  folder.write("optima.json", "{}");
  EXPECT_EQ(selected({folder.path(), with_comma}), (Names{"a", "b, é"}));
  EXPECT_EQ(selected({folder.path("a*")}), Names{"a"});
  EXPECT_THROW(selected({"fuller", folder.write("fuller.toml", reach)}), InputError);
  EXPECT_THROW(selected({"nothing-*"}), InputError);
}

TEST(Selection, ANameAloneEarnsNoReference) {
  Problem problem = load_problem("fuller");
  problem.controls[0].guess = 0.5;
  EXPECT_TRUE(optimum_for(problem, {}));
  problem.controls[0].upper = 2;
  EXPECT_FALSE(optimum_for(problem, {}));
  EXPECT_EQ(optimum_for(problem, {{"fuller", {3}}})->cost, 3);
}

} // namespace
} // namespace ocbench
