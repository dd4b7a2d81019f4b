#pragma once

#include <cstdint>

namespace ocbench::testing {

/// How many times this thread has called operator new. Calling it links the counting in.
std::int64_t allocations();

} // namespace ocbench::testing
