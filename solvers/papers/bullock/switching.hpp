#pragma once

#include <ocbench/solver.hpp>

namespace ocbench::bullock {

/// The solver `bullock-switching`.
std::shared_ptr<const Solver> switching();

} // namespace ocbench::bullock
