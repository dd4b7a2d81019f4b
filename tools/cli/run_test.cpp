// `run`, through the built program, with shell scripts as external solvers.

#include <algorithm>
#include <chrono>
#include <csignal>
#include <filesystem>
#include <set>
#include <thread>

#include <gtest/gtest.h>

#include "platform/system.hpp"
#include "records/json.hpp"
#include "records/results.hpp"
#include "testing/paths.hpp"
#include "testing/program.hpp"
#include "text/files.hpp"

namespace ocbench::testing {
namespace {

using Words = std::vector<std::string>;
using std::filesystem::exists;

// The optimum is u = 1, at a cost of 1.
const char* const reach = R"(
title = "A secret"
time.final = 1
states.x = { rate = "u", initial = 0, final = 1 }
controls.u = {}
cost.running = "u^2"
)";
const std::string right_answer = "printf 't,u\\n0,1\\n1,1\\n' > \"$2\"\n";

class Running : public ::testing::Test {
protected:
  void SetUp() override { folder.write("a.toml", reach); }

  /// An argument for --external. The script runs in the test's folder.
  std::string external(const std::string& name, const std::string& script) const {
    const auto path = folder.write(name + " solver.sh", "cd \"$(dirname \"$0\")\"\n" + script);
    return name + "=sh '" + path + "'";
  }

  ProgramResult run(Words words) const {
    words.insert(words.begin(), {"run", "--problems", folder.path(), "--out", out});
    return run_ocbench(words);
  }

  Record record_of(const std::string& script, const std::string& time_limit = "60") const {
    const ProgramResult result = run(
        {"--external", external("mine", script), "--solvers", "mine", "--time-limit", time_limit});
    EXPECT_EQ(result.status, 0) << result.errors;
    return read_results(out).runs.at(0);
  }

  /// Whether the process whose number a script left in a file is gone, or soon is.
  bool ends(const std::string& file) const {
    const int process = std::stoi(file_text(folder.path(file)));
    for (int wait = 0; wait < 1000 && kill(process, 0) == 0; ++wait) {
      std::this_thread::sleep_for(std::chrono::milliseconds(10));
    }
    return kill(process, 0) != 0;
  }

  int calls() const {
    const std::string log = file_text(folder.path("calls"));
    return static_cast<int>(std::count(log.begin(), log.end(), '\n'));
  }

  void interrupt_and_resume(const std::string& signal) const;

  TemporaryFolder folder;
  std::string out = folder.path("out.json");
};

TEST_F(Running, GivesEveryPairARecordInOrder) {
  const ProgramResult result =
      run_ocbench({"run", "--problems", "kao-7-4,kao-7-1", "--solvers", "kao-a3,rogue,douglas-*",
                   "--plugin", plugin_path("solvers"), "--jobs", "3", "--json", "--out", out});
  ASSERT_EQ(result.status, 0) << result.errors;
  EXPECT_EQ(result.output, file_text(out));
  EXPECT_FALSE(exists(out + ".partial"));
  const Results results = read_results(out);
  ASSERT_EQ(results.runs.size(), 6);
  EXPECT_EQ(results.runs[0].judgement.verdict, Verdict::optimal);
  EXPECT_FALSE(results.runs[0].trajectory.empty());
  EXPECT_EQ(results.runs[1].status, Status::crashed);
  EXPECT_EQ(results.runs[5].status, Status::unsupported);
  EXPECT_EQ(results.runs[5].problem, "kao-7-1");
  EXPECT_GT(results.yardstick_seconds, 0);
  EXPECT_EQ(results.settings.tolerance, 1e-4);
}

TEST_F(Running, SetsAnOptionWhereItExistsAndLeavesPlotsOutOfABaseline) {
  ASSERT_EQ(run({"--solvers", "kao-a3,rogue", "--plugin", plugin_path("solvers"), "--set",
                 "does=throw", "--baseline"})
                .status,
            0);
  const Results results = read_results(out);
  EXPECT_FALSE(results.runs.at(0).options.contains("does"));
  EXPECT_TRUE(results.runs.at(0).trajectory.empty());
  EXPECT_TRUE(contains(results.runs.at(1).message, "out of ideas"));
}

TEST_F(Running, TellsAnExternalSolverTheProblemAndNotItsName) {
  const Record record = record_of(
      "cp \"$1\" request; echo \"$1\" > path\n" + right_answer +
      R"(echo '{"status": "stalled", "iterations": 7, "claimed_cost": 0.5, "seconds": 1e-9}')");
  EXPECT_EQ(record.status, Status::stalled);
  EXPECT_FALSE(record.message.empty());
  EXPECT_EQ(record.iterations, 7);
  EXPECT_EQ(record.claimed_cost, 0.5);
  EXPECT_EQ(record.claimed_seconds, 1e-9);
  EXPECT_GT(record.seconds, 1e-6);
  EXPECT_NEAR(*record.judgement.cost, 1, 1e-12);

  const JsonReader request = JsonReader::parse(file_text(folder.path("request")), "request");
  EXPECT_EQ(request["tol"].number(), 1e-4);
  EXPECT_EQ(request["time_limit"].number(), 60);
  EXPECT_EQ(request["problem"].keys(), (Words{"time", "parameters", "states", "controls",
                                              "definitions", "cost", "constraints"}));
  const std::string path = file_text(folder.path("path"));
  EXPECT_FALSE(exists(path.substr(0, path.rfind('/'))));
}

TEST_F(Running, CatchesAnExternalSolverThatLies) {
  EXPECT_TRUE(record_of("printf 't,u\\n0,0\\n1,0\\n' > \"$2\"").false_success());
}

TEST_F(Running, NonsenseFromAnExternalSolverCostsOneRecord) {
  const std::pair<std::string, const char*> faults[] = {
      {right_answer + "echo 'no licence' >&2; exit 3", "status 3: no licence"},
      {"printf '\\377\\033[2J' >&2; exit 1", "status 1"},
      {"kill -SEGV $$", "signal 11"},
      {"kill -KILL 0", "signal 9"},
      {"true", "no trajectory"},
      {"echo gibberish > \"$2\"", "cannot be read"},
      {"mkdir \"$2\"", "cannot be read"},
      {right_answer + R"(echo '{"status": "splendid"}')", "splendid"},
      {right_answer + R"(echo '{"iterations": -1}')", "iterations"},
  };
  for (const auto& [script, cause] : faults) {
    const Record record = record_of(script);
    EXPECT_EQ(record.status, Status::crashed) << script;
    EXPECT_TRUE(contains(record.message, cause)) << record.message;
  }
}

TEST_F(Running, AClaimThatCannotBeReadIsNoSuccess) {
  const Record record = record_of(right_answer + "echo \"{'status': 'stalled'}\"");
  EXPECT_EQ(record.status, Status::crashed);
  EXPECT_TRUE(contains(record.message, "not JSON")) << record.message;
}

TEST_F(Running, FindsAPythonProgramsClaimWhereverItStands) {
  const char* const programs[] = {
      "print(json.dumps({'status': 'stalled', 'claimed_cost': float('nan')}, indent=2))",
      // The C library empties its buffer only as the program ends, after Python has.
      "ctypes.CDLL(None).puts(b'EXIT: done'); print(json.dumps({'status': 'stalled'}))",
      R"(sys.stdout.buffer.write(b'{"status": "stalled", "message": "5 \xb5m"}'))",
      "print(json.dumps({'status': 'stalled'}), file=sys.stderr)",
      "print(json.dumps({'status': 'stalled'})); print('.' * 3000000)"};
  for (const char* program : programs) {
    folder.write("claim.py", std::string("import ctypes, json, sys\n") + program);
    const Record record = record_of(right_answer + "unset PYTHONUNBUFFERED; python3 claim.py");
    EXPECT_EQ(record.status, Status::stalled) << program << ": " << record.message;
  }
}

TEST_F(Running, SolveShowsATracebackAndRunDoesNot) {
  const std::string entry = external("mine", "echo started; python3 -c '1/0'");
  const ProgramResult result =
      run_ocbench({"solve", folder.path("a.toml"), "--external", entry, "--json"});
  for (const char* part : {"started", "Traceback (most recent call last)", "ZeroDivisionError"}) {
    EXPECT_TRUE(contains(result.errors, part)) << result.errors;
  }
  EXPECT_EQ(parse_record(result.output).status, Status::crashed);
  EXPECT_FALSE(contains(run({"--external", entry, "--solvers", "mine"}).errors, "Traceback"));
}

TEST_F(Running, LetsARuntimeSizeAHugeFileThatTakesNoRoom) {
  folder.write("runtime.py", R"(
import os, tempfile, time
file = tempfile.TemporaryFile()
os.ftruncate(os.memfd_create("heap") if hasattr(os, "memfd_create") else file.fileno(), 2**41)
time.sleep(0.4)
)");
  const Record record = record_of("python3 runtime.py && " + right_answer);
  EXPECT_EQ(record.status, Status::converged) << record.message;
}

TEST_F(Running, AnAdmittedFailureStandsWhateverItsNumbers) {
  const Record record = record_of(
      right_answer +
      R"(printf '%s\n' '{"status":"stalled","message":"cost: NaN, \"inf\"","claimed_cost":-nan,"x":[Infinity]}')");
  EXPECT_EQ(record.status, Status::stalled);
  EXPECT_EQ(record.message, R"(cost: NaN, "inf")");
  EXPECT_FALSE(record.claimed_cost);

  const Record garbled = record_of(R"(echo gibberish > "$2"; echo '{"status": "stalled"}')");
  EXPECT_EQ(garbled.status, Status::stalled);
  EXPECT_TRUE(contains(garbled.message, "cannot be read")) << garbled.message;
}

TEST_F(Running, SaysWhenTheReferenceMissesAProblemAndReportsInJson) {
  const ProgramResult result =
      run({"--external", external("mine", right_answer), "--solvers", "mine", "--reference",
           folder.write("optima.json", R"({"version": 1, "A": {"cost": 1}})")});
  EXPECT_EQ(result.status, 0);
  EXPECT_TRUE(contains(result.errors, "no optimum for 'a'; did you mean 'A'?")) << result.errors;
  const ProgramResult report = run_ocbench({"report", out, "--out", folder.path("r.md"), "--json"});
  EXPECT_EQ(JsonReader::parse(report.output, "output")["records"].number(), 1);
}

TEST_F(Running, EachShardHasSomeOfEverySolversPairs) {
  folder.write("b.toml", reach);
  ASSERT_EQ(
      run({"--external", "x=true", "--external", "y=true", "--solvers", "x,y", "--shard", "1/2"})
          .status,
      0);
  const Results part = read_results(out);
  ASSERT_EQ(part.runs.size(), 2);
  EXPECT_NE(part.runs[0].solver, part.runs[1].solver);
}

TEST_F(Running, RefusesToShareItsFileWithAnotherRun) {
  const std::string second = "'" + program_path() + "' run --problems a.toml --out out.json";
  EXPECT_TRUE(contains(record_of(second).message, "another run is writing"));
}

TEST_F(Running, ReadsTheLastLineAfterAFlood) {
  const Record record =
      record_of("yes | head -c 20000000; yes | head -c 5000000 >&2\n" + right_answer +
                R"(echo '{"iterations": 3, "claimed_cost": NaN}')");
  EXPECT_EQ(record.status, Status::converged);
  EXPECT_EQ(record.iterations, 3);
}

TEST_F(Running, LeavesNoProcessBehindAfterAHangOrASuccess) {
  // Only Linux lets us find a process that has left its group.
  const std::string escape = std::string("trap '' TERM; ") +
                             (platform::is_posix_only() ? "" : "setsid ") +
                             "sleep 100 & echo $! > escaped\n";
  EXPECT_EQ(record_of(escape + "echo $$ > shell; sleep 100", "0.5").status, Status::time_limit);
  EXPECT_TRUE(ends("shell"));
  EXPECT_TRUE(ends("escaped"));
  EXPECT_EQ(record_of(escape + right_answer).status, Status::converged);
  EXPECT_TRUE(ends("escaped"));
}

void Running::interrupt_and_resume(const std::string& signal) const {
  folder.write("b.toml", reach);
  folder.write("c.toml", reach);
  folder.write("out.json", "an earlier file");
  // On its second call the solver signals the program: the parent of its worker's keeper.
  const Words words{"--solvers", "mine", "--jobs", "1", "--external", external("mine", R"sh(
echo >> calls
parent() { if [ -d /proc/self ]; then cut -d' ' -f4 "/proc/$1/stat"; else echo $(ps -o ppid= -p "$1"); fi; }
if [ "$(wc -l < calls)" = 2 ]; then
  echo $$ > shell; kill -)sh" + signal + R"sh( "$(parent "$(parent $PPID)")"; sleep 100
fi
)sh" + right_answer)};
  EXPECT_GT(run(words).status, 128);
  EXPECT_TRUE(ends("shell"));
  EXPECT_EQ(file_text(out), "an earlier file");
  write_text_file(out + ".partial", file_text(out + ".partial") + R"({"yardstick_seconds": 0.00)");

  Words resumed = words;
  resumed.insert(resumed.end(), {"--resume", "--tol", "1e-3"});
  EXPECT_TRUE(contains(run(resumed).errors, "--tol"));
  resumed.resize(resumed.size() - 2);
  EXPECT_EQ(run(resumed).status, 0);
  EXPECT_EQ(read_results(out).runs.size(), 3);
  EXPECT_EQ(calls(), 4);

  folder.write("d.toml", reach);
  EXPECT_EQ(run(resumed).status, 0);
  EXPECT_EQ(read_results(out).runs.size(), 4);
  EXPECT_EQ(calls(), 5);

  std::filesystem::remove(folder.path("a.toml"));
  EXPECT_TRUE(contains(run(resumed).errors, "would lose"));
  EXPECT_EQ(read_results(out).runs.size(), 4);
  EXPECT_FALSE(exists(out + ".partial"));
}

TEST_F(Running, ResumingKeepsTheClaimsOfAFinishedFile) {
  const Words words{"--external", "x=true", "--solvers", "x", "--resume"};
  ASSERT_EQ(run(words).status, 0);
  Results results = read_results(out);
  results.claims = read_results(source_path("harness/records/fixtures/format-1.json")).claims;
  ASSERT_FALSE(results.claims.empty());
  write_text_file(out, to_json(results));
  ASSERT_EQ(run(words).status, 0);
  EXPECT_EQ(read_results(out).claims.size(), results.claims.size());
}

TEST_F(Running, ResumesAfterAnInterrupt) { interrupt_and_resume("INT"); }
TEST_F(Running, ResumesAfterAKill) { interrupt_and_resume("KILL"); }

TEST_F(Running, ShardsCoverEveryPairOnce) {
  folder.write("b.toml", reach);
  std::multiset<std::string> pairs;
  for (const char* shard : {"1/3", "2/3", "3/3"}) {
    ASSERT_EQ(
        run({"--external", "x=true", "--external", "y=true", "--solvers", "x,y", "--shard", shard})
            .status,
        0);
    const Results part = read_results(out);
    EXPECT_EQ(part.settings.problems, (Words{"a", "b"}));
    for (const Record& record : part.runs) {
      pairs.insert(record.problem + record.solver);
    }
  }
  EXPECT_EQ(pairs, (std::multiset<std::string>{"ax", "ay", "bx", "by"}));
}

} // namespace
} // namespace ocbench::testing
