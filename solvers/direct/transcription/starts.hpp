#pragma once

#include "direct/transcription/extremal.hpp"

namespace ocbench::transcription {

/// Where the states and controls of a first attempt come from.
enum class Start {
  guessed,   ///< the problem's guesses
  simulated, ///< the guessed controls, and the states that they produce
  disturbed, ///< other controls and parameters, the same every time, and the states they produce
};

/// A start on a mesh. `variant` tells disturbed starts apart.
Extremal starting_guess(const Problem& unit_problem, const Vector& mesh, Start start,
                        const Scales& scales, int variant);

} // namespace ocbench::transcription
