#pragma once

#include <ocbench/solver.hpp>

namespace ocbench::burachik {

/// This family's entries in the registry.
Solvers solvers();

} // namespace ocbench::burachik
