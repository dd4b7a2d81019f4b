#pragma once

namespace ocbench {

/// The processor time so far of all threads of this process.
double own_cpu_seconds();

/// The processor time of its children that have ended and were waited for, and of theirs.
double children_cpu_seconds();

} // namespace ocbench
