// The search and Ctrl-C, through the built program.

#include <csignal>

#include <gtest/gtest.h>

#include "records/results.hpp"
#include "testing/paths.hpp"
#include "testing/program.hpp"

namespace ocbench::testing {
namespace {

TEST(Solve, SearchesUnderATimeLimit) {
  const ProgramResult result = run_ocbench(
      {"solve", "luus-cstr", "--search", "4", "--tol", "1e-4", "--time-limit", "100", "--json"});
  EXPECT_EQ(result.status, 0);
  EXPECT_EQ(result.errors, ""); // Progress is for terminals only.
  EXPECT_NEAR(parse_record(result.output).optima_found.at(0), 0.1330957, 1e-4);
}

TEST(Solve, PrintsAndWritesTheBestAnswerSoFarAtCtrlC) {
  const TemporaryFolder folder;
  const std::string problem = folder.write("wells.toml", R"toml(
    time.final = 1
    states.x = { rate = "u", initial = 0 }
    controls.u = {}
    cost = { running = "u^2", terminal = "10*(x^2 - 1)^2" })toml");
  // At the first further start, this solver interrupts the program, which is three processes up.
  const std::string solver = folder.write("solver.sh", R"sh(
    parent() { cut -d' ' -f4 "/proc/$1/stat" 2>/dev/null || echo $(ps -o ppid= -p "$1"); }
    printf 't,u\n0,1\n1,1\n' > "$2"
    case "$1" in */1/request.json) kill -INT "$(parent "$(parent $PPID)")" ;; esac)sh");
  std::signal(SIGINT, SIG_DFL); // A shell has its background jobs ignore it.
  const ProgramResult result =
      run_ocbench({"solve", problem, "--external", "mine=sh " + solver, "--search", "100000",
                   "--trajectory", folder.path("best.csv"), "--json"});
  EXPECT_EQ(result.status, 128 + SIGINT);
  const Record record = parse_record(result.output);
  EXPECT_TRUE(contains(record.message, "when it was interrupted")) << record.message;
  EXPECT_NEAR(record.judgement.cost.value(), 1, 1e-9);
  EXPECT_EQ(run_ocbench({"verify", problem, folder.path("best.csv")}).status, 0);
}

} // namespace
} // namespace ocbench::testing
