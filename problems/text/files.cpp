#include "text/files.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <atomic>
#include <cerrno>
#include <cstring>
#include <filesystem>

#include <fmt/format.h>

#include <ocbench/error.hpp>

#include "text/descriptor.hpp"

namespace ocbench {
namespace {

std::string read_bytes(const std::string& path, std::string_view what, std::size_t most_bytes) {
  const auto failure = [&](const std::string& cause) {
    return InputError(fmt::format("{}: cannot read the {}: {}", path, what, cause));
  };
  const auto too_large = [&] {
    return failure(fmt::format("it is larger than the limit of {:g} MiB",
                               static_cast<double>(most_bytes) / (1 << 20)));
  };
  const Descriptor file(open(path.c_str(), O_RDONLY | O_CLOEXEC));
  struct stat status {};
  if (file.number() < 0 || fstat(file.number(), &status) != 0) {
    throw failure(std::strerror(errno));
  }
  std::string bytes;
  if (S_ISREG(status.st_mode)) {
    if (static_cast<std::size_t>(status.st_size) > most_bytes) {
      throw too_large();
    }
    bytes.reserve(status.st_size);
  }
  char block[1 << 16];
  while (const ssize_t count = read(file.number(), block, sizeof block)) {
    if (count < 0 && errno == EINTR) {
      continue;
    }
    if (count < 0) {
      throw failure(std::strerror(errno));
    }
    if (bytes.size() + count > most_bytes) { // a pipe does not tell its size
      throw too_large();
    }
    bytes.append(block, count);
  }
  return bytes;
}

[[noreturn]] void fail_to_write(const std::string& path, std::string_view cause) {
  throw InputError(fmt::format("{}: cannot write the file: {}", path, cause));
}

void write_all(const Descriptor& file, std::string_view text, const std::string& path) {
  if (!file || !file.write(text)) {
    fail_to_write(path, std::strerror(errno));
  }
}

/// A device, a pipe or one of the process's own descriptors, which is written to and not replaced.
bool is_stream(const std::string& path) {
  struct stat status {};
  return stat(path.c_str(), &status) == 0 &&
         (!S_ISREG(status.st_mode) || path.starts_with("/dev/std") ||
          path.starts_with("/dev/fd/") || path.starts_with("/proc/"));
}

void write_stream(const std::string& path, std::string_view text) {
  write_all(Descriptor(open(path.c_str(), O_WRONLY | O_APPEND | O_CLOEXEC)), text, path);
}

std::filesystem::path behind_links(const std::string& path) {
  std::filesystem::path target = path;
  std::error_code error;
  for (int links = 0; std::filesystem::is_symlink(target, error); ++links) {
    if (links == 40) {
      fail_to_write(path, std::strerror(ELOOP));
    }
    target = target.parent_path() / std::filesystem::read_symlink(target, error);
  }
  return target;
}

/// A new file beside the target, which is removed unless it takes the target's place.
class Draft {
public:
  explicit Draft(const std::string& path)
      : path_(path), target_(behind_links(path)), name_(unused_name()), file_(create()) {}
  Draft(const Draft&) = delete;
  Draft& operator=(const Draft&) = delete;
  ~Draft() { unlink(name_.c_str()); }

  void write(std::string_view text) const { write_all(file_, text, path_); }

  void replace_target() const {
    struct stat status {};
    if (stat(target_.c_str(), &status) == 0) {
      fchmod(file_.number(), status.st_mode & 0777); // not every file system has permissions
    }
    if ((fsync(file_.number()) != 0 && errno != EINVAL) ||
        rename(name_.c_str(), target_.c_str()) != 0) {
      fail_to_write(path_, std::strerror(errno));
    }
  }

private:
  std::filesystem::path unused_name() const {
    static std::atomic<int> count = 0;
    std::filesystem::path name;
    do {
      name = target_.parent_path() / fmt::format(".ocbench-{}-{}.tmp", getpid(), count++);
    } while (access(name.c_str(), F_OK) == 0);
    return name;
  }

  int create() const {
    if (!target_.has_filename()) {
      fail_to_write(path_, "the path has no file name");
    }
    if (access(target_.c_str(), W_OK) != 0 && errno != ENOENT) {
      fail_to_write(path_, std::strerror(errno));
    }
    const int number = open(name_.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    if (number < 0) {
      const std::string cause = std::strerror(errno);
      std::error_code error;
      const std::filesystem::path folder = target_.parent_path();
      fail_to_write(path_, folder.empty() || std::filesystem::exists(folder, error)
                               ? cause
                               : fmt::format("the folder {} does not exist", folder.string()));
    }
    return number;
  }

  std::string path_;
  std::filesystem::path target_;
  std::filesystem::path name_;
  Descriptor file_;
};

} // namespace

std::string read_text_file(const std::string& path, std::string_view what, std::size_t most_bytes) {
  std::string text = decode_text(read_bytes(path, what, most_bytes));
  if (text.find('\0') != std::string::npos) {
    throw InputError(fmt::format("{}: cannot read the {}: it is not text; a workbook, an archive "
                                 "or an array must be saved as plain text first",
                                 path, what));
  }
  return text;
}

void write_text_file(const std::string& path, std::string_view text) {
  if (is_stream(path)) {
    write_stream(path, text);
    return;
  }
  const Draft draft(path);
  draft.write(text);
  draft.replace_target();
}

void check_room(const std::string& path, std::uintmax_t bytes) {
  std::error_code error;
  const auto space =
      std::filesystem::space(std::filesystem::absolute(behind_links(path)).parent_path(), error);
  // Some file systems give no figures.
  if (!error && space.capacity > 0 && space.available < bytes) {
    fail_to_write(path, fmt::format("its disk has {} kB free, and about {} kB are needed; make "
                                    "room, or write to another disk",
                                    space.available / 1000, bytes / 1000));
  }
}

void check_writable(const std::string& path) {
  std::error_code error;
  if (std::filesystem::is_fifo(path, error)) {
    // Opening and closing a pipe would end its reader's input.
    if (access(path.c_str(), W_OK) != 0) {
      fail_to_write(path, std::strerror(errno));
    }
  } else if (is_stream(path)) {
    write_stream(path, "");
  } else {
    // More than a file system keeps in a file's own entry, so that a full disk refuses it.
    Draft(path).write(std::string(4096, ' '));
  }
}

} // namespace ocbench
