#include "runner/descriptor.hpp"

#include <cerrno>
#include <chrono>
#include <cstring>
#include <system_error>

#include <sys/wait.h>
#include <unistd.h>

#include <fmt/format.h>

#include "platform/system.hpp"

namespace ocbench {

std::array<Descriptor, 2> make_pipe() {
  int ends[2] = {};
  if (!platform::open_pipe(ends)) {
    throw_system_error("cannot make a pipe");
  }
  return {Descriptor(ends[0]), Descriptor(ends[1])};
}

void throw_system_error(const std::string& what) {
  throw std::system_error(errno, std::generic_category(), what);
}

std::string describe_exit(int wait_status) {
  if (WIFSIGNALED(wait_status)) {
    return fmt::format("was ended by signal {} ({})", WTERMSIG(wait_status),
                       strsignal(WTERMSIG(wait_status)));
  }
  return fmt::format("exited with status {}", WEXITSTATUS(wait_status));
}

double steady_seconds() {
  return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count();
}

} // namespace ocbench
