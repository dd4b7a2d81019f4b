#pragma once

#include "reformulation/reformulation.hpp"

/// Integrals, initial constraints and coupled ends, for a method that knows only terminal terms.
namespace ocbench {

/// Each `integral()` becomes a state. If anything else looks at the initial time, each initial
/// value becomes a known function of parameters, so that a terminal term can say it. The problem
/// must have no phases, inner times, measurements or algebraic variables.
Problem with_terminal_terms_only(const Problem& problem);

Solution solve_with_terminal_terms_only(const Problem& problem, const Request& request,
                                        const Solve& inner);

} // namespace ocbench
