#pragma once

#include <ocbench/solve.hpp>

namespace ocbench {

inline constexpr int most_steps = 1'000'000;
inline constexpr int most_repeats = 100'000;
inline constexpr int most_starts = 1'000'000;

/// Throws InputError for a tolerance, mesh, time limit or number of repeats that makes no sense.
void check_settings(const SolveSettings& settings);

} // namespace ocbench
