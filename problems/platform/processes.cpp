#include "platform/processes.hpp"

#include <algorithm>
#include <cstdlib>
#include <ctime>
#include <filesystem>
#include <map>

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include "platform/linux.hpp"
#include "text/descriptor.hpp"

#if OCBENCH_USES_LINUX
#include <sys/prctl.h>
#endif

namespace ocbench::platform {
namespace {

timespec nap_of(double seconds) { return {0, static_cast<long>(1e9 * std::min(seconds, 0.999))}; }

} // namespace

#if OCBENCH_USES_LINUX

namespace {

/// A folder of /proc may vanish at any moment, and then has no more entries.
std::vector<std::filesystem::path> entries_of(const std::string& folder) {
  std::vector<std::filesystem::path> paths;
  std::error_code error;
  for (std::filesystem::directory_iterator entry(folder, error), end; !error && entry != end;
       entry.increment(error)) {
    paths.push_back(entry->path());
  }
  return paths;
}

pid_t parent_of(const std::filesystem::path& process) {
  const Descriptor file(open((process / "stat").c_str(), O_RDONLY));
  // "PID (NAME) STATE PARENT ...", where the name may hold anything.
  const std::string line = file.read_all();
  const auto name_end = line.rfind(')');
  if (name_end == std::string::npos || name_end + 4 >= line.size()) {
    return -1;
  }
  return std::atoi(line.c_str() + name_end + 4);
}

} // namespace

void signal_when_parent_ends(int signal) { prctl(PR_SET_PDEATHSIG, signal); }

void adopt_orphans() { prctl(PR_SET_CHILD_SUBREAPER, 1); }

int wait_for_signal(const sigset_t& signals, double seconds) {
  const timespec nap = nap_of(seconds);
  return std::max(0, sigtimedwait(&signals, nullptr, &nap));
}

std::vector<Process> descendants() {
  std::map<pid_t, std::vector<pid_t>> children;
  for (const auto& path : entries_of("/proc")) {
    if (const pid_t process = std::atoi(path.filename().c_str()); process > 0) {
      children[parent_of(path)].push_back(process);
    }
  }
  std::vector<Process> found;
  const auto add_children = [&](pid_t parent) {
    for (const pid_t child : children[parent]) {
      found.push_back({child, parent});
    }
    children.erase(parent);
  };
  add_children(getpid());
  for (std::size_t next = 0; next < found.size();) {
    add_children(found[next++].id);
  }
  return found;
}

std::vector<OpenFile> files_being_written(pid_t process) {
  std::vector<OpenFile> files;
  for (const auto& link : entries_of("/proc/" + std::to_string(process) + "/fd")) {
    std::error_code ignored;
    const std::string name = std::filesystem::read_symlink(link, ignored);
    const bool on_disk =
        name.starts_with('/') && !name.starts_with("/memfd:") && !name.starts_with("/dev/");
    // The link's own permissions say how the file was opened.
    if (struct stat facts{};
        on_disk && lstat(link.c_str(), &facts) == 0 && (facts.st_mode & S_IWUSR) != 0) {
      files.push_back({name, link});
    }
  }
  return files;
}

#else

void signal_when_parent_ends(int /*signal*/) {}

void adopt_orphans() {}

int wait_for_signal(const sigset_t& signals, double seconds) {
  sigset_t pending;
  sigpending(&pending);
  for (int number = 1; number < NSIG; ++number) {
    if (sigismember(&signals, number) == 1 && sigismember(&pending, number) == 1) {
      return sigwait(&signals, &number) == 0 ? number : 0;
    }
  }
  // A longer nap would delay each pair of a run, and a shorter one would take processor time.
  constexpr double polling_seconds = 0.002;
  const timespec nap = nap_of(std::min(seconds, polling_seconds));
  nanosleep(&nap, nullptr);
  return 0;
}

std::vector<Process> descendants() { return {}; }

std::vector<OpenFile> files_being_written(pid_t /*process*/) { return {}; }

#endif

} // namespace ocbench::platform
