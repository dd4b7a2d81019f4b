#pragma once

#include <ocbench/trajectory.hpp>

namespace ocbench {

/// The parameters' guesses, moved inside their bounds. A free final time without a usable guess
/// starts one unit after the initial time, and the ends of phases without one are spread evenly.
Vector guessed_parameters(const Problem& problem);

/// The problem's guesses at the given times, moved inside their bounds. A control without a guess
/// is 0. A state without one runs straight from its initial to its final value, as far as it has
/// them, and is 0 otherwise.
Trajectory guessed_trajectory(const Problem& problem, const Vector& times);

} // namespace ocbench
