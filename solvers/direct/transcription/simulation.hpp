#pragma once

#include "direct/transcription/scaling.hpp"

namespace ocbench::transcription {

/// Replaces the states by those that the controls produce. Where the simulation fails, or takes a
/// state far beyond its scale and keeps it growing, they stay as they last were.
void simulate(const SegmentedProblem& problem, Scaler& scaler, const Scales& scales,
              Extremal& start);

/// Replaces only the `missing` states, along the others as they are.
void complete(const SegmentedProblem& problem, Scaler& scaler, const std::vector<bool>& missing,
              Extremal& start);

} // namespace ocbench::transcription
