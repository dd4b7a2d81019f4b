#pragma once

#include "reformulation/reformulation.hpp"

namespace ocbench {

/// Replaces the terminal constraints by `weight` times the sum of their squared violations.
Problem with_terminal_penalty(const Problem& problem, double weight);

/// The claimed cost is the penalised one, and the end point is missed by about the multiplier over
/// twice the weight. So it claims convergence only on a fixed mesh, or if that miss is tolerable.
Solution solve_with_penalty(const Problem& problem, const Request& request, double weight,
                            const Solve& inner);

} // namespace ocbench
