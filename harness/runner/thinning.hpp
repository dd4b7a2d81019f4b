#pragma once

#include <vector>

#include <ocbench/solution.hpp>

namespace ocbench {

/// At most `most_rows` rows, chosen to keep the jumps and the shape of every column. A trajectory
/// whose parts do not fit together comes back empty.
Trajectory thinned(const Trajectory& trajectory, int most_rows);

/// About `most` iterations: the first and last, and others spread evenly on both a linear and a
/// logarithmic axis.
std::vector<Iterate> thinned(const std::vector<Iterate>& history, int most);

} // namespace ocbench
