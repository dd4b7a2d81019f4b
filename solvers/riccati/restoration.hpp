#pragma once

#include <ocbench/progress.hpp>

#include "riccati/workspace.hpp"

namespace ocbench::riccati {

enum class Restored {
  yes,
  infeasible, ///< the residuals have a local minimum that is not zero
  failed,
  out_of_work,
};

/// The restoration phase: lowers the infeasibility to `target`, regardless of the cost, by damped
/// Newton steps on the squared residuals inside the bounds. It leaves the multipliers meaningless.
Restored restore(Workspace& work, double target, Progress& progress);

} // namespace ocbench::riccati
