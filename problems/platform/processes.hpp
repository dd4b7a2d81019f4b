#pragma once

#include <csignal>
#include <string>
#include <vector>

#include <sys/types.h>

/// What it takes to watch over other processes. Where POSIX has no way, the fallback does nothing,
/// and the caller relies on process groups and on polling.
namespace ocbench::platform {

/// Asks for a signal when the parent of this process ends.
void signal_when_parent_ends(int signal);

/// Makes this process the parent of any descendant whose own parent ends.
void adopt_orphans();

/// Waits for one of these blocked signals for a second at most, and perhaps for less time than
/// asked. Returns its number, or 0.
int wait_for_signal(const sigset_t& signals, double seconds);

struct Process {
  pid_t id = 0;
  pid_t parent = 0;
};

/// The descendants of this process, each after its parent. The fallback knows of none.
std::vector<Process> descendants();

struct OpenFile {
  std::string name;   ///< for messages
  std::string handle; ///< a path that leads to the file even if it has been removed
};

/// The files on disks that a process has open for writing. The fallback knows of none.
std::vector<OpenFile> files_being_written(pid_t process);

} // namespace ocbench::platform
