#pragma once

#include <optional>
#include <string>

#include "referee/constraint_monitor.hpp"

namespace ocbench::referee {

/// What a replay needs to know in advance, and can only learn from an earlier one.
struct Resolution {
  double tolerance = 0;
  double horizon = 0;
  Vector units; ///< the sizes below which the states need no relative accuracy
  double cost_unit = 1;
  std::vector<ErrorScales> scales; ///< of each phase
};

/// Integrates the states and the running cost through one phase, watches its constraints, and
/// keeps its path.
class PhaseReplay {
public:
  /// `work` is what the earlier phases have used of the limit.
  PhaseReplay(const Problem& problem, const Vector& parameters, const Resolution& resolution,
              const ErrorScales& scales, double work);

  /// Adds a row to the path, and returns it with its algebraic variables solved for.
  Interval arrive(const Interval& row, const Vector& states);
  /// Checks the constraints at a row that no interval of any length ends at.
  void check(const Interval& row, const Vector& states) { monitor_.check(row, 0, states); }
  Ending cross(const Interval& interval, Vector& states);

  double cost() const { return unknowns_[problem_.state_count()]; }
  double work() const { return integrator_.work(); }
  const ConstraintMonitor& monitor() const { return monitor_; }
  Trajectory& path() { return path_; }

  /// What could not be followed when `cross` did not reach the end, and a sentence on why.
  Violation failure(const Interval& interval) const;
  std::string explanation(Ending ending, const Violation& failure) const;

private:
  void keep(const Interval& interval, double offset, const Vector& states);

  const Problem& problem_;
  double horizon_;
  Integrator integrator_;
  ConstraintMonitor monitor_;
  std::optional<Evaluator> solved_controls_;
  Vector unknowns_;
  Vector controls_;
  Trajectory path_;
  int steps_between_rows_ = 0;
};

} // namespace ocbench::referee
