#pragma once

#include <optional>

#include "model/switches.hpp"
#include "referee/stepper.hpp"

namespace ocbench::referee {

/// As `hold_switches`, with the modes read from the `state` symbols that start at `first`.
HeldSwitches with_modes_as_states(const std::vector<Expression>& expressions, int first,
                                  JumpOrder highest);

/// The switches of some equations that depend on a state or a control: conditions, `sign`, `floor`
/// and the kinks of tables. Each gets an unknown of its own, its mode, which is constant during a
/// step. The rates are then smooth, and a crossing shows as a mode that is no longer right.
class SwitchModes {
public:
  /// Rewrites the equations, and appends the modes to their unknowns.
  explicit SwitchModes(Equations& equations);

  bool empty() const { return values_.empty(); }
  bool are_right(const Interval& interval, double offset, const Vector& unknowns);
  void set(const Interval& interval, double offset, Vector& unknowns);

private:
  int first_;
  Vector values_;
  std::optional<Evaluator> modes_;
};

} // namespace ocbench::referee
