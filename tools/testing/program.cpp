#include "testing/program.hpp"

#include <sys/wait.h>

#include "runner/subprocess.hpp"
#include "testing/paths.hpp"
#include "text/files.hpp"

namespace ocbench::testing {

ProgramResult run_ocbench(std::vector<std::string> arguments) {
  arguments.insert(arguments.begin(), program_path());
  const ProgramRun run = run_program(arguments);
  const int status = run.wait_status;
  return {WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status), run.output, run.errors};
}

std::string plugin_path(const std::string& name) {
  const std::string program = program_path();
  return program.substr(0, program.rfind('/')) + "/tests/test_plugin_" + name + ".so";
}

std::string file_text(const std::string& path) {
  return read_text_file(path, "file", std::size_t{1} << 27);
}

bool contains(const std::string& text, const std::string& part) {
  return text.find(part) != std::string::npos;
}

} // namespace ocbench::testing
