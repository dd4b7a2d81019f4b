#pragma once

#include <ocbench/solution.hpp>

namespace ocbench::burachik {

/// The states, controls and costates at the nodes of a run's mesh, as the paper reads them. Ipopt's
/// costate at a node is the multiplier of the step that leaves it, so its last node is left out.
Trajectory at_nodes(const Solution& solution, bool from_ipopt);

/// The multipliers mu^2 of the states' lower bounds by Eq. 34, with a forward difference for the
/// costates' rate. The last node gets none.
Matrix lower_multipliers(const Problem& problem, const Trajectory& nodes);

} // namespace ocbench::burachik
