#pragma once

#include <optional>
#include <string>

#include <ocbench/trajectory.hpp>

namespace ocbench {

/// Looks along a trajectory's rows for a NaN or an infinity in the problem's expressions or in
/// their derivatives up to `order`. Describes the first: the expression's key and text, the time,
/// and the values of the variables in it.
std::optional<std::string> find_non_finite(const Problem& problem, const Trajectory& trajectory,
                                           int order);

} // namespace ocbench
