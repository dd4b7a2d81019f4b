#pragma once

#include "direct/transcription/extremal.hpp"

/// Moves an extremal from one mesh to another.
namespace ocbench::transcription {

/// Between its nodes an extremal is read on its curves, or on its chords, which are safer where a
/// mesh is too coarse for the dynamics.
enum class Between { curves, chords };

/// The extremal on the program's meshes, with its multipliers if it has any.
PrimalDual to_point(const StagedProgram& program, const Extremal& extremal, Between between);

/// The values on the chords, without multipliers.
Extremal resampled(const Extremal& extremal, const Meshes& meshes);

/// The arc with interval k cut into `parts[k]` equal ones, and straight between the new nodes.
Arc subdivided(const Arc& arc, const std::vector<int>& parts);

} // namespace ocbench::transcription
