#include "runner/subprocess.hpp"

#include <algorithm>
#include <cerrno>
#include <cstdlib>
#include <utility>

#include <poll.h>
#include <spawn.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include <fmt/format.h>

#include <ocbench/error.hpp>

#include "platform/system.hpp"
#include "runner/descriptor.hpp"

namespace ocbench {
namespace {

constexpr std::size_t kept_bytes = std::size_t{1} << 20;

bool is_executable_file(const std::string& path) {
  struct stat facts {};
  return stat(path.c_str(), &facts) == 0 && S_ISREG(facts.st_mode) &&
         access(path.c_str(), X_OK) == 0;
}

pid_t spawn(std::vector<std::string> words, const Descriptor& output, const Descriptor& errors) {
  std::vector<char*> arguments(words.size() + 1);
  std::transform(words.begin(), words.end(), arguments.begin(),
                 [](std::string& word) { return word.data(); });
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_adddup2(&actions, output.number(), STDOUT_FILENO);
  posix_spawn_file_actions_adddup2(&actions, errors.number(), STDERR_FILENO);
  pid_t process = 0;
  const int failure = posix_spawnp(&process, arguments[0], &actions, nullptr, arguments.data(),
                                   platform::environment());
  posix_spawn_file_actions_destroy(&actions);
  if (failure != 0) {
    errno = failure;
    throw_system_error("cannot start " + words[0]);
  }
  return process;
}

/// Takes what one of the streams has, and marks it as closed at its end.
void collect(pollfd& stream, std::string& tail, const OutputListener& listener, bool is_error) {
  if (stream.revents == 0) {
    return;
  }
  std::array<char, 65536> block;
  const ssize_t count = read(stream.fd, block.data(), block.size());
  if (count <= 0) {
    stream.fd = -1;
    return;
  }
  if (listener) {
    listener({block.data(), static_cast<std::size_t>(count)}, is_error);
  }
  tail.append(block.data(), count);
  if (tail.size() > 2 * kept_bytes) {
    tail.erase(0, tail.size() - kept_bytes);
  }
}

} // namespace

std::vector<std::string> split_words(std::string_view command) {
  std::vector<std::string> words;
  bool in_word = false;
  char quote = 0;
  for (std::size_t i = 0; i < command.size(); ++i) {
    const char letter = command[i];
    if (quote == 0 && (letter == ' ' || letter == '\t' || letter == '\n')) {
      in_word = false;
      continue;
    }
    if (!std::exchange(in_word, true)) {
      words.emplace_back();
    }
    const char next = i + 1 < command.size() ? command[i + 1] : '\0';
    if (letter == '\\' && next != 0 &&
        (quote == 0 || (quote == '"' && (next == '"' || next == '\\')))) {
      words.back() += command[++i];
    } else if (quote == 0 ? letter == '"' || letter == '\'' : letter == quote) {
      quote = quote == 0 ? letter : '\0';
    } else {
      words.back() += letter;
    }
  }
  if (quote != 0) {
    throw InputError(
        fmt::format("the command `{}` opens a {} and does not close it", command, quote));
  }
  return words;
}

bool is_runnable(const std::string& program) {
  if (program.find('/') != std::string::npos) {
    return is_executable_file(program);
  }
  const char* variable = std::getenv("PATH");
  const std::string folders = variable != nullptr ? variable : "/bin:/usr/bin";
  for (std::size_t start = 0; start <= folders.size();) {
    const std::size_t end = std::min(folders.find(':', start), folders.size());
    const std::string folder = end > start ? folders.substr(start, end - start) : ".";
    if (is_executable_file(fmt::format("{}/{}", folder, program))) {
      return true;
    }
    start = end + 1;
  }
  return false;
}

ProgramRun run_program(const std::vector<std::string>& words, const OutputListener& listener) {
  auto output = make_pipe();
  auto errors = make_pipe();
  const pid_t process = spawn(words, output[1], errors[1]);
  output[1].close();
  errors[1].close();

  ProgramRun run;
  std::array<pollfd, 2> streams{{{output[0].number(), POLLIN, 0}, {errors[0].number(), POLLIN, 0}}};
  const auto open = [&] { return streams[0].fd >= 0 || streams[1].fd >= 0; };
  const auto listen = [&](int milliseconds) {
    const bool heard = poll(streams.data(), streams.size(), milliseconds) > 0;
    collect(streams[0], run.output, listener, false);
    collect(streams[1], run.errors, listener, true);
    return heard;
  };
  // What the program started may hold the pipes open, or write to them, long after it has ended.
  while (waitpid(process, &run.wait_status, open() ? WNOHANG : 0) != process) {
    if (open()) {
      listen(10);
    }
  }
  for (int block = 0; block < 16 && open() && listen(0); ++block) {
  }
  return run;
}

} // namespace ocbench
