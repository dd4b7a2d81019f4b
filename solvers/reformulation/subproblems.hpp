#pragma once

#include "reformulation/reformulation.hpp"

namespace ocbench {

/// Solves a problem with a fixed horizon as a sequence of subproblems, each started from the last.
/// What is not among `kept` is met by the method of multipliers, and the `proximal_controls` get a
/// proximal term. The mesh is refined around the whole sequence, so that the multipliers found on a
/// coarse mesh serve the next.
Solution solve_by_subproblems(const Problem& problem, const Request& request, const Features& kept,
                              const std::vector<int>& proximal_controls, const Solve& inner);

} // namespace ocbench
