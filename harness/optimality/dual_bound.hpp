#pragma once

#include "optimality/first_order.hpp"

namespace ocbench::optimality {

/// A minimised cost that no feasible answer to a convex problem beats: the least value of the
/// Lagrangian. It holds for any multipliers and along any replay, so poor ones can only loosen it.
/// `conditions` are those of the multipliers, found without restarts.
///
/// There is none if the Lagrangian has no least value, or if that was not found.
std::optional<double> dual_bound(const Problem& problem, const Subject& subject,
                                 const Multipliers& multipliers, const FirstOrder& conditions);

} // namespace ocbench::optimality
