#pragma once

#include <vector>

namespace ocbench::riccati {

/// The filter of Wächter and Biegler's line search, which takes a step that lowers either the
/// infeasibility (theta) or the barrier cost (phi), and never returns to a pair that was left.
class Filter {
public:
  struct Merit {
    double infeasibility = 0;
    double cost = 0;
  };

  Filter();

  /// Sets the limits that depend on the infeasibility at the start.
  void start(double infeasibility);
  void clear() { entries_.clear(); }

  /// Begins a search from `current`, along a step on which the cost has the given slope.
  void begin(const Merit& current, double slope);
  /// The step length below which the search has failed (eq. 23).
  double shortest_step() const;
  /// Whether a trial point will do (eqs. 18 to 20). If so, the filter takes note of the step.
  bool accepts(const Merit& trial, double length);

private:
  bool allows(const Merit& trial) const;
  /// Forbids a return to the point from which the search began.
  void forbid_current();

  std::vector<Merit> entries_;
  double most_infeasibility_ = 0;
  double small_infeasibility_ = 0;
  Merit current_;
  double slope_ = 0;
  int blocked_searches_ = 0; ///< in a row, in which only the entries turned a point down
  bool blocked_ = false;
};

} // namespace ocbench::riccati
