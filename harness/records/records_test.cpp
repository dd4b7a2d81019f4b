#include <cmath>

#include "catalogue/catalogue.hpp"
#include "core/option_parsing.hpp"
#include "records/papers.hpp"
#include "records/reference.hpp"
#include "registry.hpp"
#include "testing/errors.hpp"
#include "testing/paths.hpp"
#include "testing/sample_results.hpp"

namespace ocbench::testing {
namespace {

Record full_record() {
  Record run = sample_record("a \"b\"\n", "θ");
  run.options = {
      {"flag", true}, {"count", std::int64_t{3}}, {"size", 3.0}, {"word", std::string("3")}};
  run.parameters = {{"z", 0.1 + 0.2}, {"a", -5e-324}};
  run.extensions = {"scaling"};
  run.cpu_seconds = 0.25;
  run.cpu_spread = 0.01;
  run.phase_boundaries = {0.2};
  run.readings = {{"x", {0.1}, {3}, {2.9, 3.1}}};
  run.history = {{1, 2.5, 1e-3, 1e-4}};
  run.states = {{"x", 0, infinity}};
  run.controls = {{"u", -1, 1}, {"v"}};
  run.trajectory = {
      {0, 1.0 / 3}, Matrix(2, 1, 1e300), Matrix(2, 2, 0.7), Matrix(2, 1, -2), {0.1 + 0.2, -5e-324}};
  run.trajectory.controls[0][1] = 0.9;
  return run;
}

std::string replaced(std::string text, const std::string& from, const std::string& to) {
  return text.replace(text.find(from), from.size(), to);
}

TEST(Records, ReadBackExactly) {
  const Record run = full_record();
  const std::string text = to_json(run);
  const Record back = parse_record(text);
  EXPECT_EQ(text.find('\n'), std::string::npos);
  EXPECT_EQ(to_json(back), text);
  EXPECT_EQ(back.solver, run.solver);
  EXPECT_EQ(back.options, run.options);
  EXPECT_EQ(back.extensions, run.extensions);
  EXPECT_EQ(back.parameters, run.parameters);
  EXPECT_EQ(back.trajectory, run.trajectory);
  EXPECT_EQ(back.states[0].upper, infinity);
}

TEST(Records, WriteNullForWhatIsMissingOrNotFinite) {
  Record run;
  run.claimed_cost = std::nan("");
  run.judgement.constraint_error = infinity;
  run.message = "not UTF-8: \xff";
  const std::string text = to_json(run);
  for (const char* key : {"claimed_cost", "constraint_error", "cost", "steps", "seconds"}) {
    EXPECT_TRUE(says(text, "\"" + std::string(key) + "\":null"));
  }
  EXPECT_EQ(parse_record(text).message, "not UTF-8: \uFFFD");
}

TEST(ResultsFiles, HaveOneRecordALineAndReadBack) {
  Results results = sample_results({"a"}, {"p", "q"});
  results.runs.push_back(full_record());
  results.environment = current_environment();
  results.merged_environments = {results.environment};
  results.shard = {2, 3};
  results.settings.published = true;
  results.settings.time_limit = infinity;
  results.claims = {{{.paper = "kao", .at = {{"cycle", 2.5}}, .finding = Finding::erratum}, 1.5}};
  results.unchecked = {{"kao", "Table 1", 3, "They are inputs."}};
  const Curve curve{"u", {1, 2}, {0.1, std::nan("")}, CurveStyle::dashed};
  results.figures = {
      {"Figure 1", "Words.", "Table 1", {{"a", {"t"}, {"u", true}, {curve}}}, "kao"}};
  const std::string text = to_json(results);
  const Results back = parse_results(text, "r.json");
  EXPECT_EQ(to_json(back), text);
  EXPECT_EQ(back.settings, results.settings);
  EXPECT_EQ(back.figures.at(0).panels.at(0).curves.at(0).style, CurveStyle::dashed);
  EXPECT_EQ(back.runs.back().cpu_seconds, 0.25);
  EXPECT_TRUE(says(text, "\n" + to_json(results.runs[1]) + ",\n"));
  EXPECT_EQ(to_json(results, false).find("trajectory"), std::string::npos);
}

TEST(ResultsFiles, NameTheBuildAndTheMachine) {
  const Environment environment = current_environment();
  for (const char* key :
       {"commit", "compiler", "flags", "cpu", "evaluator", "ipopt", "linear_solver"}) {
    EXPECT_NE(to_text(environment.at(key)), "") << key;
  }
}

// The fixture stands for files that users have stored. Never write it again.
TEST(ResultsFiles, OfFormatOneKeepOpening) {
  Results results = read_results(source_path("harness/records/fixtures/format-1.json"));
  EXPECT_EQ(results.settings.tolerance, 1e-4);
  EXPECT_EQ(results.settings.steps, 4);
  ASSERT_EQ(results.runs.size(), 4);
  const Record& run = run_of(results, "kao-a3", "kao-7-4");
  EXPECT_EQ(run.status, Status::converged);
  EXPECT_EQ(run.judgement.reference_cost, 0.849794520762);
  EXPECT_EQ(run.trajectory.times.back(), 1);
  EXPECT_FALSE(run.history.empty());
  EXPECT_FALSE(results.settings.published);
  EXPECT_TRUE(says(to_json(run), R"("extensions":null)"));
  const Record& coarse = run_of(results, "kao-a3", "bullock-a");
  EXPECT_EQ(coarse.judgement.verdict, Verdict::infeasible);
  EXPECT_FALSE(coarse.false_success());
  ASSERT_FALSE(results.claims.empty());
  EXPECT_TRUE(results.claims[0].passed);
}

TEST(ResultsFiles, NeedNoSettings) {
  const auto tolerance = [](const std::string& settings, const std::string& more) {
    const Results results = parse_results(
        R"({"format": 1, "settings": {)" + settings +
            R"(}, "runs": [{"problem": "p", "solver": "a", "status": "converged", "verdict": "optimal")" +
            more + "}]}",
        "r.json");
    EXPECT_EQ(results.runs.at(0).tolerance, results.settings.tolerance);
    return results.settings.tolerance;
  };
  EXPECT_EQ(tolerance("", ""), 1e-4);
  EXPECT_EQ(tolerance(R"("tolerance": 1e-6)", ""), 1e-6);
  EXPECT_EQ(tolerance("", R"(, "tol": 1e-5)"), 1e-5);
}

TEST(ResultsFiles, ExplainWhatIsWrongWithThem) {
  Results results = sample_results({"a"}, {"p", "q"});
  results.runs.push_back(full_record());
  const std::string good = to_json(results);
  const std::pair<std::string, const char*> cases[] = {
      {replaced(good, "\"format\": 1", "\"format\": 2"), "format 2 is newer than format 1"},
      {R"({"format": 7, "other": []})", "format 7 is newer"},
      {"", "not valid JSON…empty or was cut short"},
      {good.substr(0, good.size() - 5), "line…cut short"},
      {"[1]", "not a results file"},
      {to_json(results.runs[0]), "not a results file"},
      {std::string(100'000, '['), "nested more than"},
      {replaced(good, "\"converged\"", "\"convergd\""), "runs[0].status…did you mean 'converged'"},
      {replaced(good, "\"verdict\"", "\"x\""), "runs[0].verdict: missing"},
      {replaced(good, "\"cost\":2.0", "\"cost\":\"2,0\""), "runs[0].cost…without quotes"},
      {replaced(good, "\"cost\":2.0", "\"cost\":2,\"cost\":3"), "'cost' is given twice"},
      {replaced(good, "\"cost\":2.0", "\"cost\":1e999"), "not valid JSON…1e999"},
      {replaced(good, "\"iterations\":20", "\"iterations\":2.5"), "iterations…whole number"},
      {replaced(good, "\"seconds\":0.002", "\"seconds\":-1"), "seconds: cannot be negative"},
      {replaced(good, "\"problem\":\"q\"", "\"problem\":\"p\""), "second record of a on p"},
      {replaced(good, "[0.7,0.7]", "[0.7]"), "controls[0].values: has 1 values for 2 times"},
      {replaced(good, "\"tol\":0.0001", "\"tol\":0"), "settings.tol: must be greater than 0"}};
  for (const auto& entry : cases) {
    EXPECT_TRUE(says(input_error([&] { parse_results(entry.first, "r.json"); }),
                     "r.json: …" + std::string(entry.second)));
  }
}

/// A text with one "é", as people's tools save it.
std::vector<std::string> encodings(const std::string& utf8) {
  const std::string latin = replaced(utf8, "é", "\xE9");
  std::string little = "\xFF\xFE";
  std::string big = "\xFE\xFF";
  std::string windows;
  for (const char byte : latin) {
    little += {byte, '\0'};
    big += {'\0', byte};
    windows += byte == '\n' ? "\r\n" : std::string(1, byte);
  }
  return {utf8, "\xEF\xBB\xBF" + utf8, little, big, windows, utf8.substr(0, utf8.size() - 1)};
}

TEST(Files, ReadAlikeInEveryEncoding) {
  const TemporaryFolder folder;
  const std::string results = to_json(Results{.runs = {sample_record("a", "café")}});
  for (const std::string& bytes : encodings(results)) {
    EXPECT_EQ(to_json(read_results(folder.write("mes résultats.json", bytes))), results);
  }
  for (const std::string& bytes : encodings("{\"café\":\n{\"cost\": 1.5}}\n")) {
    EXPECT_EQ(read_optima(folder.write("optima.json", bytes), {}).at("café").cost, 1.5);
  }
}

TEST(Optima, IgnoreOtherKeysAndExplainMistakes) {
  const TemporaryFolder folder;
  const auto read = [&](const char* text) {
    return read_optima(folder.write("o.json", text), {"p"});
  };
  const Optima optima = read(
      R"(/* by series */ {"comment": "mine", "version": 2, "by": {"name": "me"}, "tags": [], "p": {"cost": -2, "uncertainty": 1e-9, "method": "by series"}})");
  ASSERT_EQ(optima.size(), 1);
  EXPECT_EQ(optima.at("p").cost, -2);
  EXPECT_EQ(optima.at("p").uncertainty, 1e-9);
  const std::pair<const char*, const char*> cases[] = {
      {R"({"p": 1.5})", R"(o.json: p: expected…{"cost": 1.5)"},
      {R"({"p": "1.5"})", R"(o.json: p: expected…{"cost": 1.5)"},
      {R"({"p": {"cots": 1}})", "p.cost: missing"},
      {R"({"p": {"cost": 1, "uncertainty": -1}})", "p.uncertainty: cannot be negative"},
      {R"({"p": {"cost": 1}, "p": {"cost": 2}})", "'p' is given twice"},
      {R"({"p": {"cost": NaN}})", "line 1, column 16…no NaN"},
      {"{\"p\": {\"cost\": 1},\n}", "line 2, column 1…remove the comma"},
      {"{'p': {'cost': 1}}", "column 2…double quotes"},
      {"# mine\n{}", "line 1, column 1…with //"},
      {R"({"p": {"cost": 1,5}})", "column 18…unexpected number"},
      {"[]", "expected optima by name"}};
  for (const auto& entry : cases) {
    EXPECT_TRUE(says(input_error([&] { read(entry.first); }), entry.second));
  }
}

TEST(Optima, CoverTheCatalogueAndNameOnlyProblemsThatExist) {
  for (const CatalogueEntry& entry : catalogue()) {
    EXPECT_TRUE(built_in_optima().contains(entry.name)) << entry.name;
  }
  for (const auto& entry : built_in_optima()) {
    EXPECT_EQ(reference_problem(entry.first).name, entry.first);
  }
  EXPECT_EQ(built_in_optima().at("luus-cstr").other_optima, Vector{0.24443354});
}

TEST(Papers, GiveOnlyOptionsThatTheirSolversHave) {
  int found = 0;
  for (const auto& solver : built_in_solvers()) {
    for (const auto& entry : built_in_optima()) {
      if (const auto settings = paper_settings(solver->info().name, entry.first)) {
        EXPECT_EQ(input_error([&] { resolve_options(*solver, settings->options); }), "no error");
        ++found;
      }
    }
  }
  EXPECT_GT(found, 0);
  EXPECT_FALSE(paper_settings("no-such-solver", "kao-7-1"));
}

TEST(Papers, RefuseAClaimThatChecksOrExplainsNothing) {
  const std::pair<const char*, const char*> cases[] = {
      {R"("printed": null)", "needs its `printed`"},
      {R"("printed": 1, "tolerence": 1)", "did you mean 'tolerance'"},
      {R"("finding": "erratum", "reason": "r")", "needs its `corrected`"},
      {R"("finding": "erratum", "corrected": 1)", "needs a `reason`"},
      {R"("finding": "not-reproduced", "reason": "r")", "needs a range"},
      {R"("printed": 1, "comparison": "at-most")", "only by an equal one"},
      {R"("printed": 1e-7, "tolerance": 2e-7)", "wider than the value"},
      {R"("printed": 1, "round_off": 1e-12)", "no larger than it"},
      {R"("printed": 1, "caveat": "bettered", "reason": "r")", "is `not-reproduced`"},
      {R"("finding": "erratum", "corrected": 1, "caveat": "truncated", "reason": "r")",
       "no error of the authors"},
      {R"("finding": "not-reproduced", "at_least": 1, "at_most": 2, "reason": "r")",
       "away from the paper"}};
  const std::string start =
      R"({"paper": "p", "citation": "c", "claims": [{"place": "T", "quantity": "q", )";
  for (const auto& entry : cases) {
    EXPECT_TRUE(says(input_error([&] { parse_paper(start + entry.first + "}]}", "p.json"); }),
                     entry.second));
  }
}

TEST(Papers, MarkASecondClaimOnOneMeasurementAsARepeat) {
  const Paper paper = parse_paper(R"({"paper": "p", "citation": "c", "claims": [
      {"place": "Table 1", "quantity": "cost", "at": {"cycle": 1}, "printed": 1},
      {"place": "Table 1", "quantity": "cost", "at": {"cycle": 2}, "printed": 1},
      {"place": "Table 2", "quantity": "cost", "at": {"cycle": 1}, "printed": 1}]})",
                                  "p.json");
  EXPECT_FALSE(paper.claims[1].repeats);
  EXPECT_TRUE(paper.claims[2].repeats);
}

} // namespace
} // namespace ocbench::testing
