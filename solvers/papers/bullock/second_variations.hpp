#pragma once

#include <ocbench/solver.hpp>

namespace ocbench::bullock {

inline constexpr const char* citation =
    "T. E. Bullock, Computation of Optimal Controls by a Method Based on Second Variations";

/// The solver `bullock`.
std::shared_ptr<const Solver> second_variations();

} // namespace ocbench::bullock
