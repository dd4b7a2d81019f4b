#pragma once

#include <string>
#include <vector>

namespace ocbench::testing {

struct ProgramResult {
  int status = 0; ///< as a shell reports it: 128 and the signal's number for a kill
  std::string output;
  std::string errors;
};

/// Runs the program that was built with the tests, and keeps the last megabyte of each stream.
ProgramResult run_ocbench(std::vector<std::string> arguments);

/// A library built from tools/test_plugins/NAME.cpp.
std::string plugin_path(const std::string& name);

std::string file_text(const std::string& path);
bool contains(const std::string& text, const std::string& part);

} // namespace ocbench::testing
