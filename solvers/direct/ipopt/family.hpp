#pragma once

#include <ocbench/solver.hpp>

namespace ocbench::ipopt {

/// This family's entries in the registry.
Solvers solvers();

} // namespace ocbench::ipopt
