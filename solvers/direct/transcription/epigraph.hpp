#pragma once

#include <ocbench/solver.hpp>

/// A Newton step cannot rest on a kink. So `abs(a)`, `max(a, b)` and `sqrt(a^2 + b^2)` each give
/// way to a new unknown that constraints hold above them, and `min(a, b)` to one held below.
/// Wherever the optimum presses that unknown onto its kink, the smooth problem has the same answer.
namespace ocbench::transcription {

/// Smooth relaxations of a minimised problem, in the order to try them. Both are without the kinks
/// in its costs and inequalities, and the first also without those of the controls in its rates.
/// The new controls, parameters and constraints come after the problem's own.
std::vector<Problem> epigraph_forms(const Problem& problem);

/// Removes from a converged solution of an epigraph form all that `problem` does not have. False if
/// what is left does not meet the problem's constraints and the claimed cost to the tolerance.
bool leave_epigraph_form(const Problem& problem, double tolerance, Solution& solution);

} // namespace ocbench::transcription
