#pragma once

#include <functional>

#include <ocbench/solver.hpp>

namespace ocbench {

/// Solves the discrete problem on `*request.steps` equal intervals, to `request.tolerance`, from
/// `request.warm_start` if there is one.
using MeshSolve = std::function<Solution(const Request& request)>;

/// With `request.steps`, one call of `solve`. Without, calls on finer and finer equal meshes, each
/// started from the last. It claims convergence only when the solver has, a finer replay of the
/// controls meets the constraints, and the cost has settled, all within the tolerance by the
/// referee's measure. `solve` may measure errors against the quantities' sizes, as it gets a
/// tighter tolerance where that is not enough. The problem must have a fixed horizon.
Solution refine_uniformly(const Problem& problem, const Request& request, const MeshSolve& solve);

} // namespace ocbench
