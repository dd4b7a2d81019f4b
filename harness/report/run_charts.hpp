#pragma once

#include <string>
#include <vector>

#include <ocbench/record.hpp>

#include "report/drawing.hpp"
#include "report/replay_comparison.hpp"

namespace ocbench {

inline constexpr const char* replay_name = "the referee's replay";

/// A run's charts in titled groups: controls, states and so on, with at most `most_plots` in each.
/// A group that would have no chart is left out. `replay` may be null.
std::vector<Drawing> run_drawings(const Record& run, std::size_t most_plots,
                                  const ReplayComparison* replay);

} // namespace ocbench
