#pragma once

#include "reformulation/reformulation.hpp"

/// Free initial states and parameters are two ways to say "an unknown constant". A solver that
/// takes either gets both.
namespace ocbench {

/// Each free initial value becomes a new last parameter. A state whose initial value is then no
/// number becomes its change since the start. The initial constraints, and `initial_cost`, are
/// stated in those parameters and join the terminal ones.
Problem with_starts_as_parameters(const Problem& problem, const Expression& initial_cost = 0);
/// Carries an answer of that problem back.
void restore_starts(const Problem& problem, Solution& solution);
Solution solve_starts_as_parameters(const Problem& problem, const Request& request,
                                    const Solve& inner);

/// Each parameter becomes a new last state, with no rate and a free initial value. The horizon must
/// be fixed.
Problem with_parameters_as_states(const Problem& problem);
Solution solve_parameters_as_states(const Problem& problem, const Request& request,
                                    const Solve& inner);

Matrix first_columns(const Matrix& matrix, int columns);

} // namespace ocbench
