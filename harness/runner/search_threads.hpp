#pragma once

#include <functional>

namespace ocbench {

/// Runs the tasks 0 to `count` - 1 on so many threads. Meanwhile the calling thread asks
/// `should_stop` ten times a second. Once that is true, the tasks' solves are interrupted and no
/// more tasks begin. An exception from a task does the same, and is thrown again here.
void run_on_threads(int count, int threads, const std::function<void(int)>& task,
                    const std::function<bool()>& should_stop);

} // namespace ocbench
