#pragma once

#include <ocbench/trajectory.hpp>

namespace ocbench::burachik {

/// The true solution of one of the paper's problems, from the maximum principle (Eqs. 1 to 11).
struct Extremal {
  /// So many rows that straight lines between them err by about 1e-8. The costate jumps where the
  /// first state meets its floor. The controls are not yet clipped, as lines would cut the corners.
  Trajectory trajectory;
  double cost = 0;
  /// When the first state reaches and leaves its floor, and the whole mass of its multiplier.
  double entry_time = 0;
  double exit_time = 0;
  double multiplier_mass = 0;
};

/// Solves the junction equations by Newton's method. The problem must have the paper's form:
/// constant A and B, Q = R = I, fixed ends, and at most a floor on the first state, which it meets
/// once. Throws if they have no root there that keeps to the floor with a positive multiplier. One
/// that does is the optimum, as the problem is convex.
Extremal find_extremal(const Problem& problem);

/// The extremal at the given times.
Trajectory sample(const Problem& problem, const Extremal& extremal, const Vector& times);

} // namespace ocbench::burachik
