#pragma once

#include "optimality/costate_sweep.hpp"

namespace ocbench::optimality {

/// What happens at one row of the schedule, with numbers for its multipliers and costates.
struct PointTerm {
  int row = 0;
  Expression lagrangian;
  std::vector<Expression> active; ///< the residuals of the constraints that hold with equality
  std::vector<Expression> jump;   ///< the states just after, or empty
};

/// A parameter or a free initial state.
struct FreeVariable {
  Symbol symbol;
  double slope = 0; ///< of the Lagrangian
  double room_below = infinity;
  double room_above = infinity;
  double distance = 1;
  bool is_time = false;

  /// How far it can move in the direction that lowers the cost.
  double room() const { return slope > 0 ? room_below : room_above; }
};

/// The maximum principle along a replay, for given multipliers.
struct FirstOrder {
  Promises promises;
  std::vector<FreeVariable> free;
  /// All that could still be gained to first order, as a minimised cost.
  double gap = 0;
  std::vector<Extremal> extremals; ///< of each phase
  std::vector<PointTerm> points;   ///< from the last to the first
};

/// Integrates the costates back along the replay. Returns nothing if they are not finite.
std::optional<FirstOrder> first_order(const Subject& subject, const Multipliers& multipliers,
                                      const SweepSettings& settings = {});

/// The first time at which the replay crosses a switch on a state or a parameter where a rate or
/// the running cost jumps. The costates would jump there too, which `first_order` does not follow.
std::optional<double> first_discontinuity(const Subject& subject);

/// The values of expressions at a row of the schedule.
Vector values_at_row(const Subject& subject, int row, const std::vector<Expression>& expressions);
/// The states and then the parameters.
std::vector<Symbol> point_variables(const Problem& problem);

} // namespace ocbench::optimality
