#include <cmath>
#include <string_view>

#include <fcntl.h>
#include <unistd.h>

#include <gtest/gtest.h>

#include "platform/processes.hpp"
#include "platform/system.hpp"
#include "text/descriptor.hpp"

namespace ocbench::platform {
namespace {

TEST(Platform, ReadsNumbersAsFromCharsDoes) {
  struct Case {
    std::string_view text;
    int length;
    double value;
    std::errc error = {};
  };
  constexpr double untouched = 7;
  const Case cases[] = {{"0.1", 3, 0.1},
                        {"-2.5e3m", 6, -2500},
                        {"1,5", 1, 1},
                        {"1e", 1, 1},
                        {"0x10", 1, 0},
                        {"5e-324", 6, 5e-324},
                        {"-inf", 4, -HUGE_VAL},
                        {std::string_view("123", 2), 2, 12},
                        {"1e999", 5, untouched, std::errc::result_out_of_range},
                        {"1e-999", 6, untouched, std::errc::result_out_of_range},
                        {"+1", 0, untouched, std::errc::invalid_argument},
                        {" 1", 0, untouched, std::errc::invalid_argument},
                        {"", 0, untouched, std::errc::invalid_argument}};
  for (const auto& [text, length, expected, error] : cases) {
    double value = untouched;
    const auto result = parse_number(text.data(), text.data() + text.size(), value);
    EXPECT_EQ(result.ptr - text.data(), length) << text;
    EXPECT_EQ(result.ec, error) << text;
    EXPECT_EQ(value, expected) << text;
  }
}

TEST(Platform, OpensFilesAndPipesThatNoOtherProgramInherits) {
  const Descriptor file(open_nameless_file());
  ASSERT_TRUE(file.write("text"));
  EXPECT_EQ(file.read_all(), "text");
  int ends[2];
  ASSERT_TRUE(open_pipe(ends));
  const Descriptor reading(ends[0]);
  const Descriptor writing(ends[1]);
  for (const Descriptor* one : {&file, &reading, &writing}) {
    EXPECT_EQ(fcntl(one->number(), F_GETFD), FD_CLOEXEC);
  }
}

TEST(Platform, WaitsForABlockedSignal) {
  sigset_t signals;
  sigemptyset(&signals);
  sigaddset(&signals, SIGUSR1);
  sigprocmask(SIG_BLOCK, &signals, nullptr);
  EXPECT_EQ(wait_for_signal(signals, 0.001), 0);
  std::raise(SIGUSR1);
  EXPECT_EQ(wait_for_signal(signals, 0.5), SIGUSR1);
  sigprocmask(SIG_UNBLOCK, &signals, nullptr);
}

} // namespace
} // namespace ocbench::platform
