#pragma once

#include <ocbench/solver.hpp>

namespace ocbench {

/// The nodes of `steps` equal intervals. The ends are exact.
Vector uniform_mesh(double start, double end, int steps);

/// Columns sampled at `times`, linear between rows, at the ascending `new_times`. At a jump it
/// takes the later value, and beyond the ends the nearest.
Matrix interpolate(const Vector& times, const Matrix& values, const Vector& new_times);

/// The states, controls and costates of a trajectory at other times.
Trajectory resample(const Trajectory& trajectory, const Vector& times);

/// Where a solver starts on a mesh: from the request's warm start, or else from the guesses.
Trajectory starting_trajectory(const Problem& problem, const Request& request, const Vector& times);

} // namespace ocbench
