#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>

namespace ocbench {

/// Notices when this process's descendants write without end. It counts the room that files take on
/// a disk, and not their length: some runtimes size a memory file of terabytes as they start, so a
/// limit on the length of files would kill them.
class DiskGuard {
public:
  /// `most_bytes` is what the scratch folder may hold, and what any other file may grow by.
  DiskGuard(std::string scratch_folder, std::uintmax_t most_bytes);

  /// Why the descendants must be stopped, as in "wrote more than...", or nothing.
  std::optional<std::string> objection();

private:
  std::string scratch_folder_;
  std::uintmax_t most_bytes_;
  /// For the scratch folder and the working folder, the free room below which its disk is full.
  std::map<std::string, std::uintmax_t> least_room_;
  /// The room that each open file took when it was first seen, by its device and its number.
  std::map<std::pair<std::uintmax_t, std::uintmax_t>, std::uintmax_t> first_sizes_;
};

} // namespace ocbench
