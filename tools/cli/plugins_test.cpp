// Plug-ins and options that a run must survive, through the built program.

#include <gtest/gtest.h>

#include "records/results.hpp"
#include "testing/errors.hpp"
#include "testing/paths.hpp"
#include "testing/program.hpp"

namespace ocbench::testing {
namespace {

TEST(Plugins, MayStartThreadsInTheirConstructors) {
  const ProgramResult result = run_ocbench(
      {"solve", "fuller", "--plugin", plugin_path("threads"), "--time-limit", "10", "--json"});
  EXPECT_EQ(parse_record(result.output).message, "all threads answered");
}

#ifdef __GLIBCXX__
TEST(Plugins, AreRefusedIfTheirContainersDiffer) {
  const ProgramResult result = run_ocbench({"list", "--plugin", plugin_path("debug_containers")});
  EXPECT_EQ(result.status, 2);
  EXPECT_TRUE(says(result.errors, "-D_GLIBCXX_DEBUG…build it again"));
}
#endif

TEST(Run, OptionsThatASolverRefusesCostOneRecord) {
  const ProgramResult result =
      run_ocbench({"run", "--problems", "kao-7-4", "--solvers", "ipopt,riccati", "--set",
                   "mu_strategy=monotone", "--set", "mehrotra_algorithm=yes", "--json"});
  ASSERT_EQ(result.status, 0) << result.errors;
  for (const Record& record : parse_results(result.output, "output").runs) {
    const bool refused = record.solver == "ipopt";
    EXPECT_EQ(record.status, refused ? Status::unsupported : Status::converged);
    EXPECT_EQ(contains(record.message, "mu_strategy"), refused) << record.message;
  }
}

} // namespace
} // namespace ocbench::testing
