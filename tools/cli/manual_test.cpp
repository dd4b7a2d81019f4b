// The man page and the completions, through the built program.

#include <gtest/gtest.h>

#include "runner/subprocess.hpp"
#include "testing/errors.hpp"
#include "testing/paths.hpp"
#include "testing/program.hpp"

namespace ocbench::testing {
namespace {

TEST(Manual, TheManPageHasEachCommandWithItsArguments) {
  EXPECT_TRUE(says(run_ocbench({"manual", "man"}).output,
                   R"(.TH OCBENCH 1…\fBocbench merge\fR [\fIPARTS\fR]... \fB\-\-out\fR…)"
                   R"(.SS solve…\fB\-\-tol\fR \fINUMBER\fR….SS verify…\-\-hold…EXIT STATUS)"));
}

TEST(Manual, BashCompletesCommandsOptionsAndNames) {
  const TemporaryFolder folder;
  const std::string script = folder.write("complete", run_ocbench({"manual", "bash"}).output + R"(
COMP_WORDS=(ocbench "$@") COMP_CWORD=$#
_ocbench
printf %s "${COMPREPLY[*]}"
)");
  const auto completed = [&](std::vector<std::string> words) {
    words.insert(words.begin(), {"bash", script});
    return run_program(words).output;
  };
  EXPECT_EQ(completed({"ver"}), "verify");
  EXPECT_EQ(completed({"verify", "--ho"}), "--hold");
  EXPECT_EQ(completed({"run", "--ho"}), "");
  EXPECT_EQ(completed({"solve", "full"}), "fuller");
  EXPECT_EQ(completed({"solve", "fuller", "--solver", "ric"}), "riccati");
  EXPECT_EQ(completed({"solve", "fuller", "--solver", "=", "ric"}), "riccati");
  EXPECT_EQ(completed({"solve", "--trajectory", "full"}), "");
}

TEST(Manual, ZshGetsEachHelpTextQuoted) {
  EXPECT_TRUE(says(run_ocbench({"manual", "zsh"}).output,
                   R"(#compdef ocbench…run)…'*--problems=[…'\''*'\''…'--shard=[I/N\: do only)"));
}

} // namespace
} // namespace ocbench::testing
