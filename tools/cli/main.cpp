#include <cerrno>
#include <cstdio>
#include <cstring>
#include <exception>

#include <fmt/format.h>

#include <ocbench/error.hpp>

#include "cli/argument_parser.hpp"
#include "platform/system.hpp"
#include "text/suggest.hpp"

namespace ocbench {

const std::vector<CommandEntry>& commands() {
  static const std::vector<CommandEntry> all = {
      {"list", "List the problems and the solvers", list_command},
      {"show", "Describe one problem or one solver", show_command},
      {"solve", "Solve a problem, and have the referee judge the answer", solve_command},
      {"verify", "Have the referee judge a trajectory from any tool", verify_command},
      {"run", "Run solvers on problems, and give every pair a record", run_command},
      {"reproduce", "Check the numbers that the papers print", reproduce_command},
      {"compare", "Find regressions and gains between two results files", compare_command},
      {"merge", "Join the results of a run's shards", merge_command},
      {"report", "Make a page or a table from results", report_command},
      {"manual", "Print the man page, or the completion for a shell", manual_command},
  };
  return all;
}

namespace {

std::string usage() {
  std::string text = "ocbench: optimal control solvers make claims, and a referee decides.\n\n"
                     "Usage: ocbench COMMAND [ARGUMENTS]\n\nCommands:\n";
  for (const CommandEntry& entry : commands()) {
    text += fmt::format("  {:<11}{}\n", entry.name, entry.summary);
  }
  return text + "\n`ocbench COMMAND --help` gives a command's options, and `ocbench --version` the "
                "version.\nExit status: 0 the answer holds, 1 it does not, 2 bad usage or input.\n";
}

int dispatch(const std::string& name, const std::vector<std::string>& words) {
  if (name == "--version") {
    fmt::print("ocbench {}\n", OCBENCH_VERSION);
    return exit_holds;
  }
  if (name == "--help" || name == "-h" || name == "help") {
    if (!words.empty()) {
      return dispatch(words[0], {"--help"});
    }
    fmt::print("{}", usage());
    return exit_holds;
  }
  std::vector<std::string> known{"--help", "--version"};
  for (const CommandEntry& entry : commands()) {
    known.emplace_back(entry.name);
    if (name == entry.name) {
      const std::unique_ptr<Command> command = entry.make();
      return parse_arguments(*command, name, entry.summary, words) ? command->run() : exit_holds;
    }
  }
  throw InputError(fmt::format("there is no command '{}'{}", name, suggestion(name, known)));
}

} // namespace
} // namespace ocbench

int main(int count, char** words) {
  using namespace ocbench;
  platform::keep_freed_memory();
  if (count < 2) {
    std::fputs(usage().c_str(), stderr);
    return exit_bad_input;
  }
  try {
    const int status = dispatch(words[1], {words + 2, words + count});
    if (std::fflush(stdout) != 0 || std::ferror(stdout) != 0) {
      throw InputError(fmt::format("cannot write to standard output: {}", std::strerror(errno)));
    }
    return status;
  } catch (const std::exception& error) {
    std::fprintf(stderr, "ocbench: %s\n", error.what());
    return exit_bad_input;
  }
}
