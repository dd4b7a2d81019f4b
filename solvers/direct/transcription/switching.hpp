#pragma once

#include "direct/transcription/direct_method.hpp"

namespace ocbench::transcription {

/// Solves a problem whose model may switch on a state or a parameter.
///
/// The derivatives on a mesh miss what a jump in a rate does when its crossing moves, and Newton's
/// method cannot settle on a kink. So the crossings of a rough answer become the ends of new
/// phases, each of them smooth, until an answer crosses in the order that its phases assumed.
Solution solve_across_switches(const std::shared_ptr<const NormalForm>& form,
                               const Request& request, const ProgramSolver& solve,
                               const Vector& parameters, const Trajectory* warm);

} // namespace ocbench::transcription
