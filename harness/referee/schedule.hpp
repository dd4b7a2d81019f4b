#pragma once

#include <vector>

#include "model/normal_form.hpp"

namespace ocbench::referee {

/// An answer with a row at every time at which a replay must stop: the ends of the horizon and of
/// each phase, the inner times, the readings, and the breakpoints of the functions of time. Each
/// phase has rows of its own, so the interval from one phase's last row to the next row is a jump.
struct Schedule {
  /// At an added row, the controls are interpolated and the states are NaN.
  Trajectory trajectory;
  Vector boundaries;
  /// Each phase's first row, and then the number of rows. If the first phase starts with a jump,
  /// row 0 comes before that jump.
  std::vector<int> first_rows;
  std::vector<Vector> stops;     ///< the sorted times at which each phase stops, up to its end
  std::vector<int> inner_rows;   ///< of each of the form's inner times
  std::vector<int> reading_rows; ///< of each reading
  /// Whether a row has the time of a jump of the states, so that it may give either side of it.
  std::vector<bool> at_jump;

  int rows() const { return trajectory.rows(); }
  int phase_of(int row) const;
  bool ends_phase(int row) const { return row + 1 == first_rows[phase_of(row) + 1]; }
  /// Whether the interval after this row is the jump into a phase.
  bool jumps_after(int row) const { return row + 1 == first_rows[phase_of(row + 1)]; }
  /// Whether the row gives every state, and beyond doubt.
  bool is_complete(int row) const;
};

/// The trajectory must be well formed.
Schedule make_schedule(const NormalForm& form, const Trajectory& trajectory, double tolerance);

/// The expressions with numbers for the parameters, which makes `t < t1` a switch on time alone.
std::vector<Expression> with_parameters(const std::vector<Expression>& expressions,
                                        const Vector& parameters);
bool has_switches(const std::vector<Expression>& expressions);

} // namespace ocbench::referee
