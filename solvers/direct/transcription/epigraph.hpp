#pragma once

#include "direct/transcription/extremal.hpp"

/// A Newton step cannot rest on a kink. So `abs(a)`, `max(a, b)` and `sqrt(a^2 + b^2)` each give
/// way to a new unknown that constraints hold above them, and `min(a, b)` to one held below.
/// Wherever the optimum presses that unknown onto its kink, the smooth problem has the same answer.
namespace ocbench::transcription {

/// Smooth relaxations of a problem, in the order to try them. Both are without the kinks in its
/// costs and inequalities, and the first also without those of the controls in its rates. In each
/// segment, the new controls, parameters and constraints come after its own.
std::vector<SegmentedProblem> epigraph_forms(const SegmentedProblem& problem);

/// The values and multipliers that `problem` has, of an extremal of its epigraph form.
Extremal without_stand_ins(const SegmentedProblem& problem, const SegmentedProblem& form,
                           Extremal extremal);

} // namespace ocbench::transcription
