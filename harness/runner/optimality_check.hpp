#pragma once

#include <ocbench/solution.hpp>

#include "optimality/check.hpp"

namespace ocbench {

/// The check of optimality, with the default solver to propose multipliers and better trajectories.
/// Any multipliers of the solution serve as the first hints.
OptimalityFindings check_optimality(const Problem& problem, const Solution& solution,
                                    const referee::Examination& examination, double tolerance);

/// What a solution offers the check.
optimality::Proposal to_proposal(Solution solution);
optimality::Proposer default_proposer(const Problem& problem);

} // namespace ocbench
