#pragma once

#include "reformulation/reformulation.hpp"

namespace ocbench {

/// Which variables lose their bounds.
struct SineTargets {
  bool controls = false;
  bool parameters = false;
};

/// Replaces each bounded variable by a function of a free one: u = sin(v), moved and stretched to
/// the bounds, or a hyperbola where there is one bound only. Both have slope zero on a bound, so a
/// guess is moved a little inside.
Problem with_sine_transform(const Problem& problem, SineTargets targets);

/// A control that is linear in v is curved in u, so the answer comes back with more rows.
Solution solve_through_sine(const Problem& problem, const Request& request, SineTargets targets,
                            const Solve& inner);

} // namespace ocbench
