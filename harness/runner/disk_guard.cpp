#include "runner/disk_guard.hpp"

#include <algorithm>
#include <filesystem>

#include <sys/stat.h>

#include <fmt/format.h>

#include "platform/processes.hpp"
#include "text/unicode.hpp"

namespace ocbench {
namespace {

std::uintmax_t room_taken(const struct stat& facts) {
  constexpr std::uintmax_t block_bytes = 512;
  return S_ISREG(facts.st_mode) ? block_bytes * facts.st_blocks : 0;
}

std::uintmax_t room_taken_in(const std::string& folder) {
  std::uintmax_t bytes = 0;
  std::error_code error;
  for (std::filesystem::recursive_directory_iterator entry(folder, error), end;
       !error && entry != end; entry.increment(error)) {
    if (struct stat facts{}; lstat(entry->path().c_str(), &facts) == 0) {
      bytes += room_taken(facts);
    }
  }
  return bytes;
}

/// Nothing for a file system that gives no figures.
std::optional<std::uintmax_t> free_room(const std::string& folder) {
  std::error_code error;
  const auto space = std::filesystem::space(folder, error);
  return error || space.capacity == 0 ? std::nullopt : std::optional(space.available);
}

} // namespace

DiskGuard::DiskGuard(std::string scratch_folder, std::uintmax_t most_bytes)
    : scratch_folder_(std::move(scratch_folder)), most_bytes_(most_bytes) {
  for (const std::string& folder : {scratch_folder_, std::string(".")}) {
    least_room_[folder] = std::min(most_bytes, free_room(folder).value_or(0) / 2);
  }
}

std::optional<std::string> DiskGuard::objection() {
  const auto too_much = [&](const std::string& place) {
    return fmt::format("wrote more than {} MiB to {}", most_bytes_ >> 20, place);
  };
  if (room_taken_in(scratch_folder_) > most_bytes_) {
    return too_much("the folder of its trajectory");
  }
  for (const platform::Process& process : platform::descendants()) {
    for (const platform::OpenFile& file : platform::files_being_written(process.id)) {
      if (struct stat facts{}; stat(file.handle.c_str(), &facts) == 0) {
        const auto first =
            first_sizes_.try_emplace({facts.st_dev, facts.st_ino}, room_taken(facts));
        if (room_taken(facts) > first.first->second + most_bytes_) {
          return too_much(excerpt(file.name, 200));
        }
      }
    }
  }
  // This catches many small files, and all that the system does not let us see.
  for (const auto& [folder, least] : least_room_) {
    if (free_room(folder).value_or(least) < least) {
      return fmt::format("was running as the disk of {} folder came close to full",
                         folder == "." ? "the working" : "its temporary");
    }
  }
  return {};
}

} // namespace ocbench
