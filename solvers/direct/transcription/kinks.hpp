#pragma once

#include "direct/transcription/segment.hpp"

namespace ocbench::transcription {

/// Evaluates a segment's expressions around one point, to learn their sizes and signs.
class Probe {
public:
  /// `typical` and `scales` have an entry for each of the segment's columns. All must outlive this.
  Probe(const Segment& segment, const double* typical, const Vector& scales)
      : segment_(segment), typical_(typical), scales_(scales) {}

  /// The expressions' values at each of the points where one variable has moved by one of `shares`
  /// of its scale, either way.
  std::vector<Vector> around(const std::vector<Expression>& expressions,
                             const Vector& shares) const;

private:
  const Segment& segment_;
  const double* typical_;
  const Vector& scales_;
};

/// Writes each `if` that always takes the larger of its branches as `max`, and each that takes the
/// smaller as `min`, as with an efficiency that differs between charge and discharge. It judges by
/// samples, so what follows from it must be checked. A linear table of a control becomes a sum of
/// `max`.
std::vector<Expression> with_explicit_kinks(const std::vector<Expression>& expressions,
                                            const Probe& probe);

} // namespace ocbench::transcription
