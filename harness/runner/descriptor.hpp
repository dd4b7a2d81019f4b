#pragma once

#include <array>
#include <string>

#include "text/descriptor.hpp"

namespace ocbench {

/// The reading end and the writing end, neither of which survives an exec.
std::array<Descriptor, 2> make_pipe();

/// Throws std::system_error with errno's cause.
[[noreturn]] void throw_system_error(const std::string& what);

/// How a process ended, from the status that `waitpid` gave: "exited with status 3".
std::string describe_exit(int wait_status);

/// Seconds on a steady clock that all processes share.
double steady_seconds();

} // namespace ocbench
