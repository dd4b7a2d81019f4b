#pragma once

#include <ocbench/solver.hpp>

namespace ocbench::bullock {

/// This family's entries in the registry.
Solvers solvers();

} // namespace ocbench::bullock
