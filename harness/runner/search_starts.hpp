#pragma once

#include "runner/search_sketch.hpp"

namespace ocbench {

struct SearchStart {
  Trajectory trajectory;
  /// It nearly obeys the dynamics, so a solver should stay near it and not only set out from it.
  bool simulated = false;
};

/// The start of this number. It depends on nothing but the arguments. `centre`, which is the best
/// answer so far or else the guesses, gives the sizes of the variables that have no bounds.
SearchStart search_start(const Problem& problem, const NormalForm& form, const Sketch& centre,
                         bool centre_is_feasible, int number);

} // namespace ocbench
