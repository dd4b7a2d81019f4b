#pragma once

#include "model/normal_form.hpp"

namespace ocbench {

/// A trajectory on a few equal intervals in each phase, with the states that the normal form adds.
/// A search builds its starts in this form, since its rows keep their meaning when the times move.
struct Sketch {
  int steps = 0; ///< in each phase, which has one more row
  Matrix states;
  Matrix controls;
  Vector parameters;

  int rows() const { return states.rows(); }
  int phase_of(int row) const { return row / (steps + 1); }
  /// How far a row is along the whole, from 0 to 1, if all phases count as equally long.
  double share_of(int row) const {
    return static_cast<double>(row - phase_of(row)) / (rows() - phase_of(rows()));
  }
};

/// The problem's guesses.
Sketch guessed_sketch(const Problem& problem, const NormalForm& form);
/// The trajectory must give every state and control.
Sketch sketch_of(const Problem& problem, const NormalForm& form, const Trajectory& trajectory);
Trajectory to_trajectory(const NormalForm& form, const Sketch& sketch);

/// The same problem with a trajectory in place of its guesses, which is how any solver can be given
/// a start.
Problem with_guesses(Problem problem, const Trajectory& start);

} // namespace ocbench
