#pragma once

#include "direct/transcription/refiner.hpp"

namespace ocbench::transcription {

/// How far a chain of segments is to be solved.
enum class Depth {
  first_mesh, ///< only roughly, to learn where its free times lie
  refined,
};

/// Solves one chain of segments, from `warm` if that is not null, or else from its guesses. If that
/// start leads nowhere, others are tried.
Solution solve_segments(const SegmentedProblem& problem, const Request& request,
                        const ProgramSolver& solve, const Trajectory* warm, Depth depth);

} // namespace ocbench::transcription
