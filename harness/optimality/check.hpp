#pragma once

#include <functional>

#include <ocbench/optimality.hpp>

#include "optimality/multipliers.hpp"
#include "referee/examination.hpp"

namespace ocbench::optimality {

/// Solves the problem to a tolerance from a start that gives every state, with a limit on its work.
using Proposer = std::function<Proposal(const Trajectory& start, double tolerance)>;

/// Decides by the rules of docs/optimality.md. `examination` is the referee's, of the answer's
/// trajectory at this tolerance; the answer's multipliers are optional. An answer that is not
/// feasible gets no findings.
OptimalityFindings check_optimality(const Problem& problem, const Proposal& answer,
                                    const referee::Examination& examination, double tolerance,
                                    const Proposer& propose);

} // namespace ocbench::optimality
