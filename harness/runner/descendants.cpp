#include "runner/descendants.hpp"

#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <string>
#include <vector>

#include <dirent.h>
#include <fcntl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "runner/descriptor.hpp"

namespace ocbench {
namespace {

pid_t parent_of(pid_t process) {
  const Descriptor file(open(("/proc/" + std::to_string(process) + "/stat").c_str(), O_RDONLY));
  // "PID (NAME) STATE PARENT ...", where the name may hold anything.
  const std::string line = file.read_all();
  const auto name_end = line.rfind(')');
  if (name_end == std::string::npos || name_end + 4 >= line.size()) {
    return -1;
  }
  return std::atoi(line.c_str() + name_end + 4);
}

std::vector<pid_t> own_children() {
  std::vector<pid_t> children;
  DIR* processes = opendir("/proc");
  if (processes == nullptr) {
    return children;
  }
  while (const dirent* entry = readdir(processes)) {
    if (const pid_t process = std::atoi(entry->d_name);
        process > 0 && parent_of(process) == getpid()) {
      children.push_back(process);
    }
  }
  closedir(processes);
  return children;
}

} // namespace

void kill_descendants() {
  // A child's number cannot pass to another process before it is reaped, so no stranger is hit.
  int fruitless_rounds = 0;
  for (pid_t ended = 0; fruitless_rounds < 3 && (ended = waitpid(-1, nullptr, WNOHANG)) >= 0;) {
    if (ended > 0) {
      continue;
    }
    std::vector<pid_t> children = own_children();
    std::erase_if(children, [](pid_t child) { return kill(child, SIGKILL) != 0; });
    for (const pid_t child : children) {
      waitpid(child, nullptr, 0);
    }
    fruitless_rounds = children.empty() ? fruitless_rounds + 1 : 0;
  }
}

} // namespace ocbench
