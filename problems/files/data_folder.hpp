#pragma once

#include <cstddef>
#include <string>

namespace ocbench {

struct DataFile {
  std::string path; ///< as messages give it
  std::string text;
};

/// The folder of a problem file, from which its tables and measurements may be read. A problem may
/// come from a stranger, and `show` prints what it reads, so no path may lead out of the folder.
class DataFolder {
public:
  static DataFolder beside(const std::string& problem_path);
  static DataFolder of_collection(const std::string& collection);

  /// Throws InputError.
  DataFile read(const std::string& path);

private:
  DataFile read_from_disk(const std::string& path) const;

  std::string folder_;
  bool in_catalogue_ = false;
  std::size_t bytes_read_ = 0;
};

} // namespace ocbench
