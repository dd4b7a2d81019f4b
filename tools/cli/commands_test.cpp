// `list`, `show`, `solve` and `verify`, through the built program.

#include <gtest/gtest.h>

#include "records/json.hpp"
#include "records/results.hpp"
#include "testing/paths.hpp"
#include "testing/program.hpp"

namespace ocbench::testing {
namespace {

using Words = std::vector<std::string>;

JsonReader json_from(const Words& words) {
  const ProgramResult result = run_ocbench(words);
  EXPECT_EQ(result.status, 0) << result.errors;
  return JsonReader::parse(result.output, "output");
}

TEST(Program, EveryMisuseEndsWithStatusTwoAndItsCause) {
  const std::pair<Words, const char*> misuses[] = {
      {{}, "Usage"},
      {{"slove"}, "did you mean 'solve'"},
      {{"list", "solver"}, "did you mean 'solvers'"},
      {{"show", "ricati"}, "did you mean 'riccati'"},
      {{"solve"}, "PROBLEM is required"},
      {{"solve", "fuler"}, "did you mean 'fuller'"},
      {{"solve", "fuller", "extra"}, "'extra' was not expected"},
      {{"solve", "--solvr", "ipopt", "fuller"}, "did you mean '--solver'"},
      {{"solve", "fuller", "-tol", "1"}, "did you mean '--tol'"},
      {{"solve", "fuller", "--solver", "ipotp"}, "did you mean 'ipopt'"},
      {{"solve", "fuller", "--set", "max_iteration=1"}, "did you mean 'max_iterations'"},
      {{"solve", "fuller", "--tol", "1,5"}, "--tol takes a number"},
      {{"solve", "fuller", "--tol", "-1"}, "--tol must be"},
      {{"solve", "fuller", "--tol", "1", "--tol", "2"}, "--tol is given more than once"},
      {{"solve", "fuller", "--tol"}, "--tol needs a value"},
      {{"solve", "fuller", "--json=no"}, "--json takes no value"},
      {{"solve", "fuller", "--steps", "2.5"}, "whole number"},
      {{"solve", "fuller", "--steps", "1e8"}, "--steps must be"},
      {{"solve", "fuller", "--trajectory", "--json"}, "--trajectory"},
      {{"solve", "fuller", "--trajectory", "/dev/full"}, "No space"},
      {{"solve", "fuller", "--paper"}, "no paper ran riccati on fuller"},
      {{"verify", "fuller", "x.csv", "--hold", "const"}, "did you mean 'constant'"},
      {{"verify", "fuller", "missing.csv"}, "missing.csv"},
      {{"run", "--solvers", "koa-*"}, "no solver matches"},
      {{"run", "--set", "max_iteration=1"}, "did you mean 'max_iterations'"},
      {{"run", "--set", "max_iterations=many"}, "whole number"},
      {{"run", "--shard", "0/2"}, "--shard takes"},
      {{"run", "--out", "table.csv"}, "`ocbench report FILE.json --out table.csv`"},
      {{"merge", "a.json", "--out", "page.html"}, "results are JSON"},
      {{"run", "--jobs", "0"}, "--jobs must be"},
      {{"run", "--resume"}, "--out"},
      {{"run", "--out", "/dev/full"}, "No space"},
      {{"run", "--out", "missing/out.json"}, "does not exist"},
      {{"list", "--external", "mine"}, "NAME=COMMAND"},
      {{"list", "--external", "mine=./missing"}, "not a program"},
      {{"list", "--external", "ipopt=true"}, "already a solver"},
      {{"list", "--plugin", "missing.so"}, "no such file"},
      {{"list", "--plugin", source_path("CMakeLists.txt")}, "must be a shared library"},
      {{"list", "--plugin", plugin_path("other_version")}, "interface version 9999"},
  };
  for (const auto& [words, cause] : misuses) {
    const ProgramResult result = run_ocbench(words);
    EXPECT_EQ(result.status, 2) << cause;
    EXPECT_EQ(result.output, "") << cause;
    EXPECT_TRUE(contains(result.errors, cause)) << cause << " is not in: " << result.errors;
  }
}

TEST(Program, TheManualHasEveryOptionOfEveryCommand) {
  EXPECT_TRUE(run_ocbench({"--version"}).output.starts_with("ocbench 1."));
  const std::string manual = file_text(source_path("docs/commands.md"));
  for (const char* command :
       {"list", "show", "solve", "verify", "run", "reproduce", "compare", "merge", "report"}) {
    const ProgramResult help = run_ocbench({command, "--help"});
    ASSERT_EQ(help.status, 0) << command;
    const std::string& text = help.output;
    for (auto at = text.find("\n  --"); at != std::string::npos; at = text.find("\n  --", at + 1)) {
      const std::string option = text.substr(at + 3, text.find_first_of(" \n", at + 3) - at - 3);
      EXPECT_TRUE(contains(manual, "`" + option)) << command << " " << option;
    }
  }
}

TEST(List, GivesTheCatalogueAndEverySolver) {
  const auto problems = json_from({"list", "problems", "--json"}).items();
  ASSERT_GE(problems.size(), 75);
  EXPECT_EQ(problems.front()["collection"].text(), "papers");
  const auto solvers = json_from({"list", "solvers", "--json", "--external", "mine=true",
                                  "--plugin", plugin_path("solvers")})
                           .items();
  ASSERT_EQ(solvers.size(), 26 + 3);
  EXPECT_EQ(solvers[26]["name"].text(), "best-constant");
  EXPECT_EQ(solvers[26]["options"].items().at(0)["default"].number(), 60);
  EXPECT_EQ(solvers[28]["name"].text(), "mine");
}

TEST(List, TheSolversPageIsCurrent) {
  EXPECT_TRUE(run_ocbench({"list", "solvers", "--markdown"}).output ==
              file_text(source_path("docs/solvers.md")))
      << "renew it with: build/ocbench list solvers --markdown > docs/solvers.md";
}

TEST(Show, ResolvesConstantsAndOrdersDefinitions) {
  const TemporaryFolder folder;
  const JsonReader shown = json_from({"show", "--json", folder.write("mine.toml", R"(
constants.k = "2*3"
definitions = { second = "first + u", first = "k*x" }
time.final = "T"
parameters.T = { guess = 2, lower = 1 }
states.x = { rate = "second", initial = 1 }
controls.u = { upper = "k" }
cost = { terminal = "x", sense = "maximize" }
constraints.path = ["first <= 9"]
)")});
  EXPECT_EQ(shown["name"].text(), "mine");
  EXPECT_EQ(shown["time"]["final"].text(), "T");
  EXPECT_EQ(shown["definitions"].items().at(0)["value"].text(), "6*x");
  EXPECT_EQ(shown["definitions"].items().at(1)["value"].text(), "first + u");
  EXPECT_EQ(shown["controls"].items().at(0)["upper"].number(), 6);
  EXPECT_TRUE(shown["controls"].items().at(0)["lower"].is_null());
  EXPECT_EQ(shown["constraints"]["path"].items().at(0)["comparison"].text(), "<=");
  EXPECT_EQ(shown["cost"]["sense"].text(), "maximize");
}

TEST(Show, PrintsACatalogueFileThatKeepsItsOptimum) {
  const TemporaryFolder folder;
  const auto copy = folder.write("copy.toml", run_ocbench({"show", "fuller", "--toml"}).output);
  EXPECT_TRUE(contains(run_ocbench({"show", copy}).output, "true optimum"));
  EXPECT_TRUE(contains(run_ocbench({"show", "ipopt"}).output, "max_iterations"));
}

TEST(SolveCommand, WritesAnAnswerThatVerifyJudgesAlike) {
  const TemporaryFolder folder;
  const std::string answer = folder.path("an answer.csv");
  const JsonReader solved = json_from(
      {"solve", "kao-7-1", "--json", "--trajectory", answer, "--plot", folder.path("plot.html")});
  EXPECT_EQ(solved["solver"].text(), "riccati");
  EXPECT_EQ(solved["verdict"].text(), "optimal");
  EXPECT_TRUE(contains(file_text(folder.path("plot.html")), "<svg"));
  const JsonReader verified = json_from({"verify", "kao-7-1", answer, "--tol=1e-6", "--json"});
  EXPECT_EQ(verified["verdict"].text(), "optimal");
  EXPECT_EQ(verified["cost"].number(), solved["cost"].number());
}

TEST(SolveCommand, RoundsDetailsForReading) {
  const std::string text = run_ocbench({"solve", "kao-7-4"}).output;
  const std::string label = "estimated_cost_error = ";
  ASSERT_TRUE(contains(text, label)) << text;
  const std::size_t start = text.find(label) + label.size();
  EXPECT_LE(text.find_first_of(",\n", start) - start, 12) << text;
}

TEST(SolveCommand, EndsWithStatusOneUnlessTheAnswerHolds) {
  const ProgramResult stopped =
      run_ocbench({"solve", "--set", "max_iterations=1", "kao-7-1", "--json"});
  EXPECT_EQ(stopped.status, 1);
  EXPECT_EQ(parse_record(stopped.output).status, Status::iteration_limit);
  const ProgramResult refused =
      run_ocbench({"solve", "fuller", "--solver", "kao-a1", "--no-reformulation"});
  EXPECT_EQ(refused.status, 1);
  EXPECT_TRUE(contains(refused.output, "unsupported: "));
}

TEST(SolveCommand, RunsAPluginLikeAnyOtherSolver) {
  const TemporaryFolder folder;
  const std::string problem = folder.write("level.toml", R"(
time.final = 1
states.x = { rate = "u", initial = 0 }
controls.u = { lower = 0, upper = 1 }
cost.running = "1 + (u - 0.25)^2"
)");
  const JsonReader record = json_from(
      {"solve", problem, "--plugin", plugin_path("solvers"), "--solver", "best-constant", "--set",
       "rounds=40", "--reference", folder.write("optima.json", R"({"level": {"cost": 1}})"),
       "--gains", folder.path("gains.csv"), "--json"});
  EXPECT_EQ(record["verdict"].text(), "optimal");
  EXPECT_EQ(record["iterations"].number(), 40);
  EXPECT_EQ(file_text(folder.path("gains.csv")), "t,k\n0.5,0.5\n");
}

TEST(SolveCommand, SurvivesAPluginThatCrashesHangsExitsOrThrows) {
  const std::tuple<std::string, Status, const char*> faults[] = {
      {"crash", Status::crashed, "signal 6"},
      {"hang", Status::time_limit, "killed"},
      {"exit", Status::crashed, "exited with status 0"},
      {"throw", Status::crashed, "out of ideas"}};
  for (const auto& [fault, status, cause] : faults) {
    const ProgramResult result = run_ocbench(
        {"solve", "fuller", "--plugin", plugin_path("solvers"), "--solver", "rogue", "--set",
         "does=" + fault, "--time-limit", fault == "hang" ? "0.05" : "60", "--json"});
    EXPECT_EQ(result.status, 1);
    const Record record = parse_record(result.output);
    EXPECT_EQ(record.status, status) << fault;
    EXPECT_TRUE(contains(record.message, cause)) << record.message;
  }
}

TEST(Verify, HoldsControlsAsAsked) {
  const TemporaryFolder folder;
  const std::string problem = folder.write("reach.toml", R"(
time.final = 2
states.x = { rate = "u", initial = 0, final = 3 }
controls.u = {}
cost.running = "u^2"
)");
  const std::string steps = folder.write("steps.csv", "t,u\n0,1\n1,2\n2,2\n");
  EXPECT_NEAR(
      json_from({"verify", problem, steps, "--hold", "constant", "--json"})["cost"].number(), 5,
      1e-11);
  const ProgramResult linear = run_ocbench({"verify", problem, steps});
  EXPECT_EQ(linear.status, 1);
  EXPECT_TRUE(contains(linear.output, "0.14 (final value x = 3, at t = 2)")) << linear.output;
}

} // namespace
} // namespace ocbench::testing
