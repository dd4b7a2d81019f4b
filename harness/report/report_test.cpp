#include "report/report.hpp"

#include <cmath>
#include <numeric>

#include "report/axis.hpp"
#include "report/contents.hpp"
#include "report/formats.hpp"
#include "report/marks.hpp"
#include "report/page.hpp"
#include "report/profiles.hpp"
#include "report/replay_comparison.hpp"
#include "report/tables.hpp"
#include "report/words.hpp"
#include "runner/readings.hpp"
#include "testing/errors.hpp"
#include "testing/sample_results.hpp"

namespace ocbench::testing {
namespace {

/// "quick" is the fastest but fails on the one problem with bounds, where "liar" claims success.
Results contest() {
  Results results = sample_results({"quick", "sure", "liar"}, {"p", "q"});
  for (Record& run : results.runs) {
    run.seconds = run.solver == "quick" ? 0.01 : 0.03;
    if (run.problem == "q") {
      run.traits = {"control-bounds"};
    }
  }
  run_of(results, "quick", "q").judgement.verdict = Verdict::feasible;
  run_of(results, "liar", "q").judgement.verdict = Verdict::infeasible;
  return results;
}

std::vector<std::string> names(const std::string& stem, int count) {
  std::vector<std::string> list(count);
  for (int i = 0; i < count; ++i) {
    list[i] = stem + std::to_string(i);
  }
  return list;
}

TEST(Standings, RankBySolvedThenHonestyAndChargeFailuresTheTimeLimit) {
  const Results results = contest();
  const std::vector<Standing> ranking = Standings(results).ranking();
  EXPECT_EQ(ranking[0].solver, "sure");
  EXPECT_NEAR(ranking[0].mean_seconds, 0.03, 1e-12);
  EXPECT_EQ(ranking[1].solver, "quick");
  EXPECT_NEAR(ranking[1].mean_seconds, std::sqrt(0.02 * 60.01) - 0.01, 1e-12);
  EXPECT_EQ(ranking[1].missed_optima, 1);
  EXPECT_EQ(ranking[1].fastest, 1);
  EXPECT_EQ(ranking[2].false_successes, 1);
}

TEST(Standings, AdviseForEachKindOfProblem) {
  const Results results = contest();
  const TextTable advice = advice_table(Standings(results));
  ASSERT_EQ(advice.rows.size(), 3);
  EXPECT_EQ(advice.rows[1][1], "quick");
  EXPECT_EQ(advice.rows[2],
            (TextTable::Row{"Control bounds only", "sure", "1/1", "30 ms", "none", "-", "-"}));
}

TEST(Standings, CountOnlyTheBestCostsWhereThereIsNoReference) {
  Results results = sample_results({"low", "high"}, {"p"});
  results.runs[0].judgement = {.verdict = Verdict::feasible, .cost = 1.0};
  results.runs[1].judgement = {.verdict = Verdict::feasible, .cost = 1.1};
  EXPECT_TRUE(says(winner_words(Standings(results)), "low solves 1…high, solves 0"));
  results.runs[0].traits = results.runs[1].traits = {"maximised"};
  EXPECT_TRUE(says(winner_words(Standings(results)), "high solves 1…low, solves 0"));
}

/// Processor times, with a wall time that says the opposite.
Results timed_contest(const Vector& milliseconds, double spread) {
  Results results = sample_results(names("s", static_cast<int>(milliseconds.size())), {"p"});
  for (std::size_t i = 0; i < milliseconds.size(); ++i) {
    results.runs[i].cpu_seconds = milliseconds[i] / 1000;
    results.runs[i].cpu_spread = spread / 1000;
    results.runs[i].seconds = 1 / milliseconds[i];
  }
  return results;
}

TEST(Standings, RankByProcessorTimeOnlyWhereEveryRecordHasIt) {
  Results results = timed_contest({10, 20}, 0);
  results.runs.push_back(
      {.problem = "p", .solver = "killed", .status = Status::time_limit, .seconds = 64});
  EXPECT_EQ(Standings(results).ranking()[0].solver, "s0");
  results.runs[0].cpu_seconds.reset();
  EXPECT_EQ(Standings(results).ranking()[0].solver, "s1");
}

TEST(Standings, CallADifferenceWithinTheSpreadATieButDoNotChainTies) {
  const Results results = timed_contest({24, 20, 28, 90}, 6);
  const Standings standings(results);
  EXPECT_EQ(advice_table(standings).rows[0],
            (TextTable::Row{"All problems", "tie: s0, s1", "1/1", "20 ± 6 ms", "s2", "1/1",
                            "28 ± 6 ms"}));
  EXPECT_TRUE(says(terminal_summary(results), "All problems…s1 (tie)…s0 (tie)"));
  EXPECT_TRUE(says(winner_words(standings), "s1…ties on time with s0"));
  EXPECT_EQ(standings.total(&Standing::fastest), 2);
}

TEST(Standings, TieMoreWidelyWhenTheMachinesSpeedVaried) {
  Results results = timed_contest({20, 28, 41}, 0);
  EXPECT_FALSE(Standings(results).ranking()[0].tied);
  results.yardstick_spread = 5;
  EXPECT_EQ(Standings(results).ranking()[1].rank, 1);
  EXPECT_EQ(Standings(results).ranking()[2].rank, 3);
}

TEST(Report, SaysWhatAnExternalTimeIncludesAndWhatTheSolverClaims) {
  Results results = timed_contest({10, 300}, 0);
  results.runs[1].family = "external";
  results.runs[1].claimed_seconds = 0.004;
  const Standings standings(results);
  for (const std::string& text :
       {terminal_summary(results), html_report({standings}), markdown_report({standings}),
        latex_report({standings}), svg_report({standings})}) {
    EXPECT_TRUE(says(text, "starting the program…claims 4.0 ms"));
  }
  EXPECT_TRUE(says(csv_report({standings}), "claimed_seconds,includes_program_start…,0.004,true"));
}

TEST(Report, GivesBothRankingsWithGainsAndLosses) {
  Results extended = sample_results({"kao-a1", "miele-1"}, {"p", "q", "r"});
  for (Record& run : extended.runs) {
    run.family = run.solver.substr(0, run.solver.find('-'));
  }
  Results published = extended;
  published.settings.published = true;
  run_of(published, "kao-a1", "p").judgement.verdict = Verdict::feasible;
  run_of(published, "kao-a1", "q").judgement.verdict = Verdict::feasible;
  run_of(published, "kao-a1", "r").seconds = 0.006;
  run_of(extended, "kao-a1", "p").extensions = {"scaling"};
  run_of(extended, "kao-a1", "p").reformulations = {"sine"};
  run_of(extended, "miele-1", "p").judgement.verdict = Verdict::feasible;
  for (const auto& files : {std::vector{Standings(extended), Standings(published)},
                            std::vector{Standings(published), Standings(extended)}}) {
    EXPECT_TRUE(
        says(markdown_report(files),
             "6 pairs…4 as published and 5 with…0 and 1 of"
             "…| kao | 3 | 1 | 3 | 0 | 3.0 | scaling |…| miele | 3 | 3 | 2 | 1 | tie |"
             "…| kao-a1 | 1/3 |…| 2 | 3/3 | 2.0 ms | 1 |…2 variants share one restoration"));
  }
}

TEST(Report, KeepsUsersTextAsTextInLatex) {
  const Results results = sample_results({"[a]_\\input{x}%--θ"}, {"p&q"});
  EXPECT_TRUE(says(latex_report({Standings(results)}),
                   R"(\toprule…{[}a]\_\textbackslash{}input\{x\}\%-{}-{[}U+03B8]…p\&q)"));
}

TEST(Report, ShowsAFigureBesideItsClaims) {
  Results results = sample_results({"a"}, {"p"});
  results.claims = {{{.paper = "kao", .place = "Table 2, row 1", .printed = 1.0}, 1.0, true}};
  const Panel panel{.x = {"time"}, .y = {"u"}, .curves = {{"<cycle 1>", {0, 1}, {2, 3}}}};
  results.figures = {{"Figure 3", "Our words.", "Table 2", {panel}, "kao"}};
  EXPECT_TRUE(says(html_report({Standings(results)}),
                   "u against time…&lt;cycle 1&gt;…Figure 3…Our words.…Table 2: 1 claim…row 1"));
}

TEST(Profiles, KeepFailuresInTheDenominator) {
  Results results = contest();
  results.runs.push_back({.problem = "nobody-solves", .solver = "sure"});
  const Standings standings(results);
  using Corners = std::vector<std::pair<double, double>>;
  EXPECT_EQ(performance_profile(standings, "quick"), (Corners{{1, 1.0 / 3}}));
  EXPECT_EQ(performance_profile(standings, "sure"),
            (Corners{{1, 1.0 / 3}, {0.03 / 0.01, 2.0 / 3}}));
}

TEST(Summary, SaysWhatTheTopOfThePageSays) {
  const Results results = contest();
  const Standings standings(results);
  const char* const words = "3 solvers on 2 problems at tolerance 1e-4…All problems…sure…2/2…30 ms";
  for (const std::string& text :
       {terminal_summary(results), html_report({standings}), markdown_report({standings})}) {
    EXPECT_TRUE(says(text, words));
    EXPECT_TRUE(says(text, "6 pairs: 4 solved, 2 not solved, 0 unsupported; 1 false success."));
    EXPECT_TRUE(says(text, "sure solves 2 of 2 problems; the next best, quick, solves 1."));
  }
}

TEST(Summary, FitsOneScreen) {
  const char* const traits[] = {"control-bounds", "state-bounds", "linear-quadratic",
                                "linear-in-control", "parameters"};
  for (const int solvers : {1, 3, 9, 26, 100}) {
    for (const std::size_t name_length : {6, 40}) {
      Results results =
          sample_results(names(std::string(name_length, 's'), solvers), names("p", 15));
      results.claims.resize(300);
      for (std::size_t i = 0; i < results.runs.size(); ++i) {
        results.runs[i].traits = {traits[i / solvers % 5]};
        results.runs[i].message = std::string(200, 'm');
        results.runs[i].judgement.verdict = i % 7 == 0 ? Verdict::infeasible : Verdict::optimal;
      }
      const std::string text = terminal_summary(results);
      EXPECT_LE(std::count(text.begin(), text.end(), '\n'), 22) << text;
      for (std::size_t start = 0; start < text.size(); start = text.find('\n', start) + 1) {
        EXPECT_LE(text_width(text.substr(start, text.find('\n', start) - start)), 80) << text;
      }
    }
  }
}

TEST(Summary, GivesEverySolversTimeForAWholeMatrix) {
  const char* const traits[] = {"control-bounds", "state-bounds", "linear-quadratic",
                                "linear-in-control", "parameters"};
  const auto solvers = names("a-solver-", 26);
  Results results = sample_results(solvers, names("p", 15));
  results.claims.resize(300);
  for (std::size_t i = 0; i < results.runs.size(); ++i) {
    results.runs[i].traits = {traits[i / solvers.size() % 5]};
    results.runs[i].seconds = 0.025;
  }
  const std::string text = terminal_summary(results);
  for (const std::string& solver : solvers) {
    EXPECT_TRUE(says(text, solver + " 25 ms"));
  }
}

TEST(Report, WorksWhenEverythingFailed) {
  const Results results{.runs = {{.problem = "p", .solver = "a", .message = "it broke"}}};
  const Standings standings(results);
  for (const std::string& text :
       {terminal_summary(results), html_report({standings}), markdown_report({standings})}) {
    EXPECT_TRUE(says(text, "No solver solved any problem.…it broke"));
    EXPECT_EQ(text.find("=nan"), std::string::npos);
    EXPECT_EQ(text.find("-nan"), std::string::npos);
  }
  EXPECT_TRUE(says(terminal_summary({}), "0 pairs"));
}

TEST(Report, GivesTheShareSolvedAtEachTolerance) {
  const Results loose = contest();
  Results tight = loose;
  tight.settings.tolerance = 1e-8;
  run_of(tight, "sure", "p").judgement.verdict = Verdict::feasible;
  EXPECT_TRUE(says(markdown_report({Standings(loose), Standings(tight)}),
                   "Solved at 1e-4 | Solved at 1e-8…| sure | 2/2 (100%) | 1/2 (50%) |"));
}

TEST(Report, MarksReformulationsAndTheActiveSetFinish) {
  Results results = sample_results({"a"}, {"p", "q", "r"});
  results.runs[0].reformulations = {"sine"};
  results.runs[1].details["active_set_finish"] = true;
  results.runs[2].details["active_set_finish"] = false;
  EXPECT_TRUE(says(markdown_report({Standings(results)}), "| a | ✓r | ✓a | ✓ |"));
  EXPECT_TRUE(says(html_report({Standings(results)}), "active set…<sup>r</sup>…<sup>a</sup>"));
}

TEST(Report, KeepsUsersTextAsText) {
  const Results results = sample_results({"=1+1"}, {"<i>|[x](y)\",\n\x1b"});
  const Standings standings(results);
  EXPECT_TRUE(
      says(csv_report({standings}), "\n\"<i>|[x](y)\"\",  \",'=1+1,'=1+1,0.0001,converged"));
  EXPECT_TRUE(says(markdown_report({standings}), R"(&lt;i&gt;\|\[x\](y))"));
  for (const std::string& text : {html_report({standings}), svg_report({standings}),
                                  markdown_report({standings}), run_page(results.runs[0])}) {
    EXPECT_EQ(text.find("<i>|"), std::string::npos);
    EXPECT_EQ(text.find('\x1b'), std::string::npos);
  }
}

TEST(Report, StaysUnderFiveMegabytesWhenEveryCurveIsNoise) {
  Results results = sample_results(names("s", 20), names("p", 10));
  constexpr int rows = 300;
  constexpr int columns = 10;
  unsigned noise = 1;
  for (Record& run : results.runs) {
    run.states.assign(columns, {"x"});
    run.trajectory.states = Matrix(rows, columns);
    for (double& value : run.trajectory.states) {
      noise = noise * 1664525 + 1013904223;
      value = noise;
    }
    for (int row = 0; row < rows; ++row) {
      run.trajectory.times.push_back(row);
    }
  }
  const std::string page = html_report({Standings(results)});
  EXPECT_LT(page.size(), 5'000'000);
  EXPECT_TRUE(says(page, "#run-199…<h3>States…left out to keep this page small"));
}

TEST(RunPage, DrawsEachVariableWithItsBoundsAndNeedsNoScript) {
  Record run = sample_record("a", "p");
  run.states = {{"x"}};
  run.controls = {{"u", -1, 1}};
  run.trajectory = {{0, 1, 2}, Matrix(3, 1, 5), Matrix(3, 1, 1), Matrix(3, 1, 0)};
  run.trajectory.controls[1][0] = -1;
  run.trajectory.states[1][0] = std::nan("");
  run.history = {{1, 3, 0.1}, {2, 2, 0}};
  const std::string page = run_page(run);
  // The control falls from the top of its plot to the bottom and back, where the bounds are.
  EXPECT_TRUE(says(page, "'level' d='M53 183H302M53 10H302'…M53 10 177.5 183 302 10…-1 ≤ u ≤ 1"
                         "…x against time…costate of x…cost error against iteration"));
  EXPECT_EQ(page.find("<script"), std::string::npos);
}

TEST(RunPage, MarksTheFirstRowAtWhichAFileLeavesItsReplay) {
  const Problem problem = parse_problem(R"(
time.final = 3
states.x = { rate = "u", initial = 0 }
controls.u = {}
cost.running = "u^2"
)");
  Trajectory file{{0, 1, 2, 3}, Matrix(4, 1), Matrix(4, 1, 1)};
  std::iota(file.states.begin(), file.states.end(), 0.0);
  EXPECT_FALSE(compare_with_replay(problem, file, 1e-4).parting);
  file.states[2][0] = 2.1;
  file.states[3][0] = 3.5;
  EXPECT_TRUE(
      says(parting_words(compare_with_replay(problem, file, 1e-4)), "x first parts…t = 2."));
}

TEST(RunPage, MarksPhaseBoundariesAndReadings) {
  const Problem problem = parse_problem(R"(
time.final = 2
constants.gain = 1
states.x = { rate = "u", initial = 1 }
controls.u = {}
definitions.y = "gain*x"
measurements = { t = [0.5, 1.5], y = [1.1, 2.9] }
phases.first.until = 1
phases.second.constants.gain = 3
)");
  Record run = sample_record("a", "p");
  run.states = {{"x"}};
  run.trajectory = {{0, 1, 1, 2}, Matrix(4, 1, 1), Matrix(4, 1)};
  run.phase_boundaries = inner_phase_boundaries(problem, {});
  run.readings = readings_along(problem, run.trajectory);
  EXPECT_EQ(run.phase_boundaries, Vector{1});
  EXPECT_EQ(run.readings.at(0).model, (Vector{1, 1, 3, 3}));
  EXPECT_TRUE(says(run_page(run), "measured y against time…<circle…reading…phase boundary"));
}

std::string tick_labels(Scale scale, const Vector& values) {
  const Axis axis(scale, values, true);
  std::vector<std::string> labels;
  for (const Axis::Tick& tick : axis.ticks()) {
    labels.push_back(tick.label);
  }
  return join(labels, " ");
}

TEST(Axes, HaveRoundTicksForAnyData) {
  EXPECT_EQ(tick_labels(Scale::linear, {-1e-9, 1.00001}), "0 0.2 0.4 0.6 0.8 1");
  EXPECT_EQ(tick_labels(Scale::linear, {1000.01, 1000.05}),
            "1000.01 1000.02 1000.03 1000.04 1000.05");
  EXPECT_EQ(tick_labels(Scale::linear, {0, 1e-17}), "-1 -0.5 0 0.5 1");
  EXPECT_EQ(tick_labels(Scale::linear, {infinity, 1e308, std::nan("")}), "-1 -0.5 0 0.5 1");
  EXPECT_EQ(tick_labels(Scale::logarithmic, {0, 2e-12, 0.5}), "1e-12 1e-10 1e-8 1e-6 1e-4 1e-2 1");
  EXPECT_EQ(tick_labels(Scale::logarithmic_seconds, {2e-4, 0.5}), "100 µs 1 ms 10 ms 100 ms 1 s");
}

} // namespace
} // namespace ocbench::testing
