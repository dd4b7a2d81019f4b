#pragma once

#include <string>

#include "optimality/first_order.hpp"

namespace ocbench::optimality {

struct CostateComparison {
  /// The mean distance from the referee's costates, over the mean size of those, with each costate
  /// weighted by its state's distance.
  double error = 0;
  std::string slip; ///< a sentence on a wrong sign or a constant factor, if that explains the error
};

/// Compares an answer's own costates with the referee's. Nothing if it has none.
std::optional<CostateComparison>
compare_costates(const Subject& subject, const FirstOrder& conditions, const Trajectory& answer);

} // namespace ocbench::optimality
