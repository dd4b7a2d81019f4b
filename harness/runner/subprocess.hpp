#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <vector>

namespace ocbench {

/// Splits a command at spaces. Quotes and backslashes work as in a shell, and nothing is expanded.
/// Throws InputError for a quote that is left open.
std::vector<std::string> split_words(std::string_view command);

/// Whether the word names a program, as a path or in PATH.
bool is_runnable(const std::string& program);

struct ProgramRun {
  int wait_status = 0;
  std::string output; ///< only its end, so that a flood fills no memory
  std::string errors; ///< likewise
};

/// Gets each block that a program prints as it arrives, and whether it is from standard error.
using OutputListener = std::function<void(std::string_view block, bool is_error)>;

/// Runs a program to its end, with no shell and no time limit.
ProgramRun run_program(const std::vector<std::string>& words, const OutputListener& listener = {});

} // namespace ocbench
