#pragma once

#include <string>

namespace ocbench::testing {

/// A path in the checkout, from its top.
std::string source_path(const std::string& relative);

/// The program that was built with the tests.
std::string program_path();

/// A new empty folder, removed with this object.
class TemporaryFolder {
public:
  TemporaryFolder();
  TemporaryFolder(const TemporaryFolder&) = delete;
  TemporaryFolder& operator=(const TemporaryFolder&) = delete;
  ~TemporaryFolder();

  std::string path(const std::string& name = {}) const;
  /// Writes a file of exactly these bytes, and returns its path.
  std::string write(const std::string& name, const std::string& bytes) const;

private:
  std::string root_;
};

} // namespace ocbench::testing
