#pragma once

#include "direct/transcription/mesh_solver.hpp"

namespace ocbench::transcription {

/// The problem of finding any point that meets the constraints.
SegmentedProblem without_cost(SegmentedProblem problem);

/// Bounds the free durations from below by those that a start has.
void keep_durations_of(const Extremal& start, SegmentedProblem& problem);

/// The key in the problem's file of one of a segment's path relations.
std::string path_key(const SegmentedProblem& problem, const Segment& segment, int index);

/// Names the constraints that conflict, and when, from where a search for feasibility has failed.
/// `solved` is `stated` without its cost, and with any implied bounds.
std::string describe_conflict(const SegmentedProblem& stated, const SegmentedProblem& solved,
                              Scaler& scaler, const MeshSolution& found);

/// A path constraint that fixed initial or final values break on their own, in words.
std::optional<std::string> conflict_at_ends(const SegmentedProblem& problem,
                                            const Formulations& forms, const Scales& scales,
                                            double tolerance);

} // namespace ocbench::transcription
