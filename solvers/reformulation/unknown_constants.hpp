#pragma once

#include "reformulation/reformulation.hpp"

/// Free initial states and parameters are two ways to say "an unknown constant". A solver that
/// takes either gets both.
namespace ocbench {

/// Each free initial value becomes a new last parameter, and its state the change since the start.
Problem with_starts_as_parameters(const Problem& problem);
Solution solve_starts_as_parameters(const Problem& problem, const Request& request,
                                    const Solve& inner);

/// Each parameter becomes a new last state, with no rate and a free initial value. The horizon must
/// be fixed.
Problem with_parameters_as_states(const Problem& problem);
Solution solve_parameters_as_states(const Problem& problem, const Request& request,
                                    const Solve& inner);

} // namespace ocbench
