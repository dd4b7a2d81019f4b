#pragma once

#include "papers/restoration/published/run.hpp"

namespace ocbench::restoration {

/// J with the multipliers of the run's nominal: to first order, a trial's cost after a restoration.
inline double restored_cost(const Run& run, const Nominal& trial) {
  return augmented_cost(trial, run.solutions.descent().multipliers);
}

/// Restores trials near a run's nominal by the chord method, which does not linearise again.
class ChordRestoration {
public:
  explicit ChordRestoration(Run& run)
      : run_(run), correction_(run.shooting.layout()), corrected_(run.nominal) {}

  /// False if P stays above `target`.
  bool restore(Nominal& trial, double target);

private:
  Run& run_;
  Variation correction_;
  Nominal corrected_;
};

} // namespace ocbench::restoration
