#pragma once

#include <ocbench/solution.hpp>

namespace ocbench {

/// Flies the neighbouring-extremal feedback law of a solution of `problem` from other initial
/// states. The result has a row for each row of the gains, and no costates. The parameters, a free
/// final time among them, keep the solution's values. For a small disturbance the terminal
/// constraints are missed by the order of its square.
///
/// The law is the table "gains", which the solver `bullock` leaves at a certified minimum. Its
/// columns are `t`, `closed_loop`, and `dCONTROL/dSTATE` for each control and state:
///
///     control(t) = nominal control(t) + gains(t) * (states - nominal states)
///
/// The states are those at t where `closed_loop` is 1. True gains grow without bound before a
/// constrained end, so there `closed_loop` is 0, and the states are those of the last row with a 1.
///
/// Throws InputError if the solution has no gains, or if it or the states do not fit the problem.
Trajectory fly_feedback(const Problem& problem, const Solution& solution,
                        const Vector& initial_states);

} // namespace ocbench
