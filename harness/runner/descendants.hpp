#pragma once

#include <sys/types.h>

namespace ocbench {

/// Kills the process group that a child leads, and then kills and reaps this process's children
/// until it has none. In a process that adopts orphans, that is every descendant. Where the system
/// has no adoption, a process that has left the group survives.
void kill_descendants(pid_t group_leader);

} // namespace ocbench
