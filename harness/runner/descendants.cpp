#include "runner/descendants.hpp"

#include <csignal>

#include <sys/wait.h>
#include <unistd.h>

#include "platform/processes.hpp"

namespace ocbench {

void kill_descendants(pid_t group_leader) {
  kill(-group_leader, SIGKILL);
  // A child's number cannot pass to another process before it is reaped, so no stranger is hit.
  if (waitpid(group_leader, nullptr, WNOHANG) == 0 && kill(group_leader, SIGKILL) == 0) {
    waitpid(group_leader, nullptr, 0);
  }
  int fruitless_rounds = 0;
  for (pid_t ended = 0; fruitless_rounds < 3 && (ended = waitpid(-1, nullptr, WNOHANG)) >= 0;) {
    if (ended > 0) {
      continue;
    }
    std::vector<platform::Process> children = platform::descendants();
    std::erase_if(children, [](const platform::Process& process) {
      return process.parent != getpid() || kill(process.id, SIGKILL) != 0;
    });
    for (const platform::Process& child : children) {
      waitpid(child.id, nullptr, 0);
    }
    fruitless_rounds = children.empty() ? fruitless_rounds + 1 : 0;
  }
}

} // namespace ocbench
