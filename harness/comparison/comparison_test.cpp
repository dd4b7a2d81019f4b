#include "comparison/compare.hpp"
#include "comparison/merge.hpp"
#include "comparison/settings.hpp"
#include "testing/errors.hpp"
#include "testing/sample_results.hpp"

namespace ocbench::testing {
namespace {

std::string brief(const std::vector<Change>& changes) {
  std::string text;
  for (const Change& change : changes) {
    text += change.kind + " " + change.solver + " " + change.problem + ";";
  }
  return text;
}

class Gate : public ::testing::Test {
protected:
  Results baseline = sample_results({"a", "b", "c"}, {"p", "q", "r"});
  Results current = baseline;
  Record& before = run_of(baseline, "b", "q");
  Record& after = run_of(current, "b", "q");

  std::string regressions() const { return brief(compare(baseline, current).regressions); }

  /// The change is this one regression, and the other way round it is the same gain.
  void expect_only(const std::string& kind) const {
    EXPECT_EQ(regressions(), kind + " b q;");
    EXPECT_FALSE(compare(baseline, current).time_only());
    const Changes back = compare(current, baseline);
    EXPECT_EQ(brief(back.regressions), "");
    EXPECT_EQ(brief(back.gains), kind + " b q;");
  }

  /// Slows one solver, or all.
  void slow(double factor, const std::string& solver = {}) {
    for (Record& run : current.runs) {
      run.seconds = run.seconds.value() * (solver.empty() || run.solver == solver ? factor : 1);
    }
  }
};

TEST_F(Gate, NamesAChangeOfEvaluatorBesideTheTimes) {
  current.environment["evaluator"] = std::string("native");
  EXPECT_TRUE(compare(baseline, current).environment_differences.empty());
  baseline.environment["evaluator"] = std::string("native");
  current.environment["evaluator"] = std::string("interpreter");
  slow(5);
  const char* const cause = "evaluator is native in the baseline and interpreter in the new";
  EXPECT_TRUE(says(to_text(compare(baseline, current)), cause));
  EXPECT_TRUE(says(to_json(compare(baseline, current)), cause));
}

TEST_F(Gate, PassesTheSameResults) {
  const Changes changes = compare(baseline, current);
  EXPECT_EQ(brief(changes.regressions) + brief(changes.gains), "");
  EXPECT_TRUE(says(to_text(changes), "Passed…9 pairs"));
}

TEST_F(Gate, CatchesEveryLostVerdict) {
  after.status = Status::stalled;
  for (const Verdict verdict :
       {Verdict::beats_reference, Verdict::feasible, Verdict::infeasible, Verdict::none}) {
    after.judgement.verdict = verdict;
    expect_only("verdict");
  }
  EXPECT_TRUE(says(to_text(compare(baseline, current)), "b on q…was converged, optimal…Failed"));
}

TEST_F(Gate, CatchesAFalseSuccessWhereTheVerdictIsTheSame) {
  before.judgement.verdict = after.judgement.verdict = Verdict::infeasible;
  before.status = Status::stalled;
  expect_only("false-success");
}

TEST_F(Gate, CatchesAFalseSuccessInANewPair) {
  current.runs.push_back(sample_record("d", "p"));
  EXPECT_EQ(brief(compare(baseline, current).gains), "new d p;");
  current.runs.back().judgement.verdict = Verdict::infeasible;
  EXPECT_EQ(regressions(), "false-success d p;");
}

TEST_F(Gate, CatchesAMissingPair) {
  current.runs.pop_back();
  EXPECT_EQ(regressions(), "missing c r;");
}

TEST_F(Gate, CatchesLostConvergenceAndANewCrash) {
  after.status = Status::iteration_limit;
  expect_only("status");
  before.judgement = after.judgement = {};
  before.status = Status::unsupported;
  after.status = Status::crashed;
  expect_only("status");
}

TEST_F(Gate, CatchesWorseErrorsButNotRoundOff) {
  after.judgement.cost_error = 5e-5;
  expect_only("error");
  after = before;
  after.judgement.constraint_error = 5e-5;
  expect_only("error");
  before.judgement.constraint_error = 1e-15;
  after.judgement.constraint_error = 1e-10;
  EXPECT_EQ(regressions(), "");
}

TEST_F(Gate, JudgesTheCostItselfWhereThereIsNoReference) {
  before.judgement = {.verdict = Verdict::feasible, .cost = 2.0};
  after.judgement = {.verdict = Verdict::feasible, .cost = 2.1};
  expect_only("error");
  before.traits = after.traits = {"maximised"};
  EXPECT_EQ(regressions(), "");
}

TEST_F(Gate, CatchesMoreWork) {
  after.iterations = 22;
  EXPECT_EQ(regressions(), "");
  after.iterations = 30;
  expect_only("work");
  after = before;
  after.evaluations = 1500;
  expect_only("work");
}

TEST_F(Gate, AllowsMoreWorkForABetterVerdict) {
  before.judgement.verdict = Verdict::feasible;
  after.iterations = 1000;
  after.seconds = 10;
  EXPECT_EQ(regressions(), "");
}

TEST_F(Gate, IgnoresHowFarARunGotByItsTimeLimit) {
  before.status = after.status = Status::time_limit;
  after.iterations = 1000;
  EXPECT_EQ(regressions(), "");
}

TEST_F(Gate, CatchesOneSolverTwiceAsSlowAndSaysThatOnlyTimeFailed) {
  slow(2, "b");
  after.seconds = 0.005;
  EXPECT_EQ(regressions(), "time b q;");
  EXPECT_TRUE(compare(baseline, current).time_only());
  EXPECT_EQ(brief(compare(baseline, current, false).regressions), "");
  EXPECT_EQ(brief(compare(current, baseline).gains), "time b q;");
}

TEST_F(Gate, AllowsNoiseAndOneDisturbedPair) {
  slow(1.15);
  after.seconds = 0.004;
  EXPECT_EQ(regressions(), "");
}

TEST_F(Gate, JudgesByProcessorTimeOnlyWhereEveryRecordHasIt) {
  for (Results* results : {&baseline, &current}) {
    for (Record& run : results->runs) {
      run.cpu_seconds = run.seconds;
    }
  }
  slow(4, "b");
  EXPECT_TRUE(compare(baseline, current).regressions.empty());
  baseline.runs[0].cpu_seconds.reset();
  EXPECT_TRUE(compare(baseline, current).time_only());
}

TEST_F(Gate, TellsSlowerSharedCodeFromASlowerMachine) {
  slow(2);
  EXPECT_EQ(compare(baseline, current).regressions.size(), 3);
  current.yardstick_seconds = 0.002;
  EXPECT_EQ(regressions(), "");
  slow(2, "a");
  EXPECT_EQ(regressions(), "time a r;");
}

TEST_F(Gate, JudgesASingleSolverHoweverShortItsTime) {
  baseline = sample_results({"a"}, {"p"});
  baseline.runs[0].seconds = 1e-6;
  current = baseline;
  slow(2);
  EXPECT_EQ(regressions(), "time a p;");
}

TEST_F(Gate, UsesTheOtherSolversWhereThereIsNoYardstick) {
  current.yardstick_seconds.reset();
  slow(3);
  EXPECT_EQ(regressions(), "");
  slow(2, "c");
  EXPECT_EQ(regressions(), "time c r;");
}

TEST_F(Gate, WithNoYardstickOneOfTwoSolversMayChangeAlone) {
  baseline = sample_results({"a", "b"}, {"p"});
  baseline.yardstick_seconds.reset();
  current = baseline;
  slow(0.5, "a");
  EXPECT_EQ(regressions(), "");
  slow(4, "a");
  EXPECT_EQ(regressions(), "time a p;");
  EXPECT_TRUE(compare(baseline, current, true).gains.empty());
  slow(2, "b");
  EXPECT_EQ(regressions(), "");
}

TEST(Settings, DifferInEveryConditionButNotInTheSelection) {
  const RunSettings plain;
  const std::pair<RunSettings, const char*> others[] = {
      {{.tolerance = 1e-6}, "--tol is 0.0001 in the first and 1e-06"},
      {{.steps = 10}, "--steps"},
      {{.time_limit = 5}, "--time-limit"},
      {{.repeat = 3}, "--repeat"},
      {{.reformulate = false}, "--no-reformulation"},
      {{.published = true}, "--published is not given in the first and given"},
      {{.options = {"a=1"}}, "--set…'a=1'"}};
  for (const auto& [other, words] : others) {
    EXPECT_TRUE(says(settings_difference(plain, other).value_or(""), words));
  }
  EXPECT_FALSE(settings_difference(plain, {.problems = {"p"}, .solvers = {"a"}}));
  EXPECT_FALSE(settings_difference({.options = {"a=1", "b=2"}}, {.options = {"b=2", "a=1"}}));
}

class Merging : public ::testing::Test {
protected:
  Merging() {
    for (int index = 1; index <= 3; ++index) {
      Results part = whole;
      part.shard = {index, 3};
      part.environment = {{"commit", std::string("abc")}, {"cpu", std::to_string(index)}};
      part.yardstick_seconds = 1 << index;
      part.runs = {whole.runs[index - 1], whole.runs[index + 2]};
      parts.insert(parts.begin(), {"part" + std::to_string(index), part});
    }
  }

  std::string refusal() const {
    return input_error([&] { merge(parts); });
  }

  Results whole = sample_results({"a", "b"}, {"p", "q", "r"});
  std::vector<Part> parts;
};

TEST_F(Merging, GivesTheWholeRunAndKeepsEachEnvironment) {
  const Results merged = merge(parts);
  EXPECT_EQ(to_json(Results{.settings = merged.settings, .runs = merged.runs}),
            to_json(Results{.settings = whole.settings, .runs = whole.runs}));
  EXPECT_FALSE(merged.shard);
  EXPECT_EQ(merged.environment, (Environment{{"commit", std::string("abc")}}));
  ASSERT_EQ(merged.merged_environments.size(), 3);
  EXPECT_EQ(to_text(merged.merged_environments[0].at("cpu")), "3");
  EXPECT_EQ(to_text(merged.merged_environments[0].at("shard")), "3/3");
  EXPECT_NEAR(merged.yardstick_seconds.value_or(0), 4, 1e-12);
}

TEST_F(Merging, RefusesOverlaps) {
  parts[0].results.runs.push_back(whole.runs[0]);
  EXPECT_TRUE(says(refusal(), "part3 and part1 overlap…a on p"));
  parts.push_back(parts[1]);
  EXPECT_TRUE(says(refusal(), "overlap…shard 2/3"));
}

TEST_F(Merging, RefusesGaps) {
  parts[0].results.runs.pop_back();
  EXPECT_TRUE(says(refusal(), "gap…b on r…--resume"));
  parts.pop_back();
  EXPECT_TRUE(says(refusal(), "gap…shard 1/3"));
}

TEST_F(Merging, RefusesMixedSettings) {
  parts[2].results.shard = {1, 4};
  EXPECT_TRUE(says(refusal(), "part3 and part1…3 shards…4"));
  parts[2].results.settings.problems.pop_back();
  EXPECT_TRUE(says(refusal(), "same problems"));
  parts[2].results.settings.tolerance = 1e-6;
  EXPECT_TRUE(says(refusal(), "--tol"));
}

TEST_F(Merging, JoinsRunsOfDifferentSolversIfTheyFillAMatrix) {
  parts = {{"ours", whole}, {"mine", sample_results({"c"}, {"r", "q", "p"})}};
  EXPECT_EQ(merge(parts).runs.size(), 9);
  parts[1].results = sample_results({"c"}, {"p", "q"});
  EXPECT_TRUE(says(refusal(), "gap…c on r"));
}

} // namespace
} // namespace ocbench::testing
