#pragma once

#include <ocbench/solver.hpp>

namespace ocbench::kao {

/// This family's entries in the registry.
Solvers solvers();

} // namespace ocbench::kao
