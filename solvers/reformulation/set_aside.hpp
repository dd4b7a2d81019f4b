#pragma once

#include "reformulation/reformulation.hpp"

namespace ocbench {

/// The problem without the bounds and inequalities that are not among `takes`.
Problem without_inequalities(const Problem& problem, const Features& takes);

/// Solves the problem without them, and lets the solver claim convergence only if they hold at the
/// end. If they do not, and there is a `fallback` that enforces them, its answer is returned.
Solution solve_setting_aside(const Problem& problem, const Request& request, const Features& takes,
                             const Solve& inner, const Solve& fallback = {});

} // namespace ocbench
