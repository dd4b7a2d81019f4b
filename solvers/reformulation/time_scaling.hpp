#pragma once

#include "reformulation/reformulation.hpp"

namespace ocbench {

/// The problem on [0, 1], with rates and running cost multiplied by the duration. That leaves the
/// costates as they were. A free end of the horizon stays a parameter, bounded by the other end if
/// that is fixed. The problem must have one phase and no inner times.
Problem on_unit_interval(const Problem& problem);

/// Carries an answer of `on_unit_interval(problem)` back to real time: its trajectory, every table
/// whose first column is "t", and every detail whose name ends in "_time".
void restore_time(const Problem& problem, Solution& solution);

Solution solve_on_unit_interval(const Problem& problem, const Request& request, const Solve& inner);

} // namespace ocbench
