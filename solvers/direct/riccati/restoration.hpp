#pragma once

#include <ocbench/progress.hpp>

#include "direct/riccati/workspace.hpp"

/// Two phases that put a quadratic penalty in place of the rows. Their steps exist however far the
/// linearised rows are from having a solution, and their multipliers stay bounded.
namespace ocbench::riccati {

enum class Restored {
  yes,
  infeasible, ///< the residuals have a local minimum that is not zero
  failed,
  out_of_work,
};

/// The restoration phase: lowers the infeasibility to `target`, regardless of the cost. It leaves
/// the multipliers meaningless.
Restored restore(Workspace& work, double target, Progress& progress);

/// Lowers the cost and the penalty together while the penalty stiffens, which leads from a rough
/// guess to near a solution and its multipliers. Returns the barrier parameter at which it ends.
double penalty_phase(Workspace& work, Progress& progress);

} // namespace ocbench::riccati
