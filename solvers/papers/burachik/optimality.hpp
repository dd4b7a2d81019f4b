#pragma once

#include "papers/burachik/published/splitting.hpp"

namespace ocbench::burachik {

/// A bound on how far the projected path's cost is from the discrete optimum, in the referee's
/// measure. `split` lists the variables whose weight and pull are not simply their cost's.
double duality_gap(const DiscreteProblem& problem, const std::vector<int>& split,
                   const Projection& projection);

/// Whether the projected path, which misses its bounds by `bound_error`, solves the discrete
/// problem to the tolerance. The paper's own test, on the change in the iterate, says nothing of
/// that.
bool is_within_tolerance(const DiscreteProblem& problem, const std::vector<int>& split,
                         const Projection& projection, double bound_error, double tolerance);

} // namespace ocbench::burachik
