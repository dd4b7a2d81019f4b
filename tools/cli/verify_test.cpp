// What `verify` says about the way it read a file, through the built program.

#include <gtest/gtest.h>

#include "records/json.hpp"
#include "testing/errors.hpp"
#include "testing/paths.hpp"
#include "testing/program.hpp"

namespace ocbench::testing {
namespace {

class Verifying : public ::testing::Test {
protected:
  ProgramResult verify(const std::string& rows, std::vector<std::string> words = {}) const {
    // The optimum is u = 6 - 12t, at a cost of 12.
    const std::string problem = folder.write("move.toml", R"(
time.final = 1
states.x = { rate = "v", initial = 0, final = 1 }
states.v = { rate = "u", initial = 0, final = 0 }
controls.u = {}
cost.running = "u^2"
)");
    words.insert(words.begin(), {"verify", problem, folder.write("a.csv", rows), "--reference",
                                 folder.write("optima.json", R"({"move": {"cost": 12}})")});
    return run_ocbench(words);
  }

  TemporaryFolder folder;
  std::string radau = "t,x,u\n0,0,\n0.3333333,0.2592593,2\n1,1,-6\n";
};

TEST_F(Verifying, TakesCollocationPoints) {
  const ProgramResult result = verify(radau, {"--hold", "collocation"});
  EXPECT_EQ(result.status, 0);
  EXPECT_TRUE(says(result.output, "1 interval of 2 right Radau points…optimal"));
  EXPECT_FALSE(contains(result.output, "--hold"));
}

TEST_F(Verifying, NamesTheHoldUnderWhichAFilePassesAndKeepsItsVerdict) {
  const ProgramResult refused = verify(radau);
  EXPECT_EQ(refused.status, 2);
  EXPECT_TRUE(says(refused.errors, "a.csv:2:…optimal with --hold collocation"));

  const std::string steps = "t,u\n0,4\n0.5,-4\n1,-4\n";
  const ProgramResult failed = verify(steps, {"--json"});
  EXPECT_EQ(failed.status, 1);
  const JsonReader record = JsonReader::parse(failed.output, "output");
  EXPECT_EQ(record["verdict"].text(), "infeasible");
  EXPECT_EQ(record["message"].text(), "this file is feasible with --hold constant");
  EXPECT_TRUE(says(verify(steps).output, "infeasible…feasible with --hold constant"));

  EXPECT_TRUE(says(verify("t,u\n0,6\n1,-6\n", {"--hold", "constant"}).output, "--hold linear"));
  EXPECT_FALSE(contains(verify("t,u\n0,0\n1,0\n").output, "--hold"));
}

TEST_F(Verifying, SaysWhatItComparedAndWhatItIgnored) {
  EXPECT_TRUE(says(verify("t,x,speed,u,costate_x\n0,0,0,6,1\n1,1,5,-6,1\n").output,
                   "compared states   x; not given: v\nignored columns   speed, costate_x\n"));
  const std::string bare = verify("t,x,u\n0,0,6\n1,,-6\n").output;
  EXPECT_TRUE(says(bare, "compared states   none"));
  EXPECT_FALSE(contains(bare, "ignored"));
}

} // namespace
} // namespace ocbench::testing
