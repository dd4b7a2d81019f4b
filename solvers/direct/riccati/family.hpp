#pragma once

#include <ocbench/solver.hpp>

namespace ocbench::riccati {

/// This family's entries in the registry.
Solvers solvers();

} // namespace ocbench::riccati
