#pragma once

#include <ocbench/solver.hpp>

namespace ocbench::miele {

/// This family's entries in the registry.
Solvers solvers();

} // namespace ocbench::miele
