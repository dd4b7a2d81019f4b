#pragma once

#include "optimality/first_order.hpp"

namespace ocbench::optimality {

/// Looks for a direction of negative curvature that keeps the active constraints, by a Riccati
/// recursion on the second variation. Returns the replayed trajectory moved along one, if the
/// curvature promises more than the tolerance over a moderate step.
std::optional<Trajectory> along_negative_curvature(const Subject& subject,
                                                   const FirstOrder& conditions);

} // namespace ocbench::optimality
