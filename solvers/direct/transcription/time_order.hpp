#pragma once

#include "direct/transcription/direct_method.hpp"

namespace ocbench::transcription {

/// Whether another solve can start from the trajectory of one that may have failed.
bool is_usable(const Trajectory& trajectory);

/// Solves a problem in normal form, and finds the order of its free and its fixed times.
///
/// A chain of segments has one such order. Where the answer presses a free time against a fixed
/// one, the problem is solved again with the two exchanged, for as long as that brings a gain.
Solution solve_in_best_order(const std::shared_ptr<const NormalForm>& form, const Request& request,
                             const ProgramSolver& solve, Vector parameters, const Trajectory* warm);

} // namespace ocbench::transcription
