#pragma once

#include <ocbench/solver.hpp>

namespace ocbench::edge_powers {

/// This family's entries in the registry.
Solvers solvers();

} // namespace ocbench::edge_powers
