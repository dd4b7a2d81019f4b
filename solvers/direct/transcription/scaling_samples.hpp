#pragma once

#include <cmath>

#include "direct/transcription/extremal.hpp"

namespace ocbench::transcription {

/// Scales need only be right within a small factor, so the model is read at a few nodes of each
/// arc.
inline constexpr int guess_samples = 12;

inline int sampled_node(const Arc& arc, int sample) {
  return static_cast<int>(static_cast<long>(arc.steps()) * sample / (guess_samples - 1));
}

/// What is not finite at a sample says nothing of a scale.
inline double finite_magnitude(double value) { return std::isfinite(value) ? std::abs(value) : 0; }

} // namespace ocbench::transcription
