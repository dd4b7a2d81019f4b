#pragma once

#include <functional>

#include "optimality/hamiltonian.hpp"

namespace ocbench::optimality {

/// Controls that would lower H on a short stretch of the horizon.
struct Needle {
  double start = 0;
  double end = 0;
  double gain = 0; ///< what the fall of H promises over the stretch
  Vector controls;
  bool ran_off = false; ///< H still falls beyond them, where there is no bound
};

/// What the first-order conditions promise, summed as the sweep goes back. All are minimised costs.
struct Promises {
  double excess = 0;       ///< of H over its least value
  double excess_error = 0; ///< an estimate of that sum's own error
  double slack = 0;        ///< minus the multipliers times the constraints' residuals
  double defects = 0;      ///< for each restart from the proposed costates
  bool exact = true;       ///< every minimum of H was found
  std::vector<Needle> needles;
};

/// The derivatives of the Lagrangian at the time that the sweep has come back to.
struct Adjoints {
  Vector costates;
  Vector parameters;
  Vector boundaries; ///< by the initial time and each phase's end
};

/// One phase's replay with its costates, at ascending times: two rows for each interval, its ends.
struct Extremal {
  Trajectory path;
  Matrix densities;
  std::vector<std::pair<double, Vector>> masses; ///< with their times, from the last to the first
};

struct SweepSettings {
  bool seeks_minimum = true; ///< without it, only the adjoints are found
  /// Start again from the proposed costates at each of their rows, as unstable dynamics need.
  bool restarts = false;
};

/// Integrates the costates back through one phase. `at_row` is called at each row of the schedule,
/// from the last to the first, to add the terms of single times. Returns nothing if the costates
/// are not finite.
std::optional<Extremal> sweep_phase(const Subject& subject, int phase,
                                    const Multipliers::Phase& multipliers,
                                    const SweepSettings& settings, Adjoints& adjoints,
                                    Promises& promises, const std::function<void(int row)>& at_row);

} // namespace ocbench::optimality
