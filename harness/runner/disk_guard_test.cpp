#include "runner/disk_guard.hpp"

#include <filesystem>
#include <random>

#include <fcntl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <gtest/gtest.h>

#include "platform/system.hpp"
#include "runner/descriptor.hpp"
#include "testing/errors.hpp"
#include "testing/paths.hpp"

namespace ocbench {
namespace {

constexpr std::size_t allowed_bytes = std::size_t{1} << 20;

/// Random, so that a file system that compresses does not shrink it.
std::string more_than_allowed() {
  std::string bytes(allowed_bytes + allowed_bytes / 4, ' ');
  std::generate(bytes.begin(), bytes.end(), std::minstd_rand(15));
  return bytes;
}

TEST(DiskGuard, CountsTheRoomThatFilesTakeAndNotTheirLength) {
  const testing::TemporaryFolder folder;
  DiskGuard guard(folder.path(), allowed_bytes);
  std::filesystem::resize_file(folder.write("sparse", ""), std::uintmax_t{1} << 32);
  EXPECT_EQ(guard.objection(), std::nullopt);
  folder.write("full", more_than_allowed());
  EXPECT_TRUE(testing::says(guard.objection().value_or(""), "more than 1 MiB to the folder"));
}

TEST(DiskGuard, SeesAFileGrowElsewhereIfTheSystemShowsIt) {
  const testing::TemporaryFolder scratch;
  const testing::TemporaryFolder elsewhere;
  const Descriptor log(
      open(elsewhere.write("log", more_than_allowed()).c_str(), O_WRONLY | O_APPEND));
  auto pipe = make_pipe();
  const pid_t child = fork();
  if (child == 0) {
    // The child holds the file open until the test closes the pipe.
    pipe[1].close();
    char byte = 0;
    _exit(static_cast<int>(read(pipe[0].number(), &byte, 1)));
  }
  DiskGuard guard(scratch.path(), allowed_bytes);
  EXPECT_EQ(guard.objection(), std::nullopt);
  EXPECT_TRUE(log.write(more_than_allowed()));
  EXPECT_EQ(guard.objection().value_or("").ends_with("/log"), !platform::is_posix_only());
  pipe[1].close();
  waitpid(child, nullptr, 0);
}

} // namespace
} // namespace ocbench
