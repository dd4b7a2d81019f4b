#include "testing/paths.hpp"

#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <stdexcept>

namespace ocbench::testing {

std::string source_path(const std::string& relative) {
  return std::string(OCBENCH_SOURCE_DIR) + "/" + relative;
}

std::string program_path() { return OCBENCH_PROGRAM; }

TemporaryFolder::TemporaryFolder()
    : root_((std::filesystem::temp_directory_path() / "ocbench-test-XXXXXX").string()) {
  if (mkdtemp(root_.data()) == nullptr) {
    throw std::runtime_error("cannot make a temporary folder");
  }
}

TemporaryFolder::~TemporaryFolder() {
  std::error_code ignored;
  std::filesystem::remove_all(root_, ignored);
}

std::string TemporaryFolder::path(const std::string& name) const {
  return name.empty() ? root_ : root_ + "/" + name;
}

std::string TemporaryFolder::write(const std::string& name, const std::string& bytes) const {
  std::ofstream(path(name), std::ios::binary) << bytes;
  return path(name);
}

} // namespace ocbench::testing
