#pragma once

#include "direct/transcription/units.hpp"

namespace ocbench::transcription {

/// Measures how far an extremal is from the maximum principle between its nodes, as the cost that a
/// finer mesh could still gain or would have to give back. The residual of the dynamics cannot show
/// that: a smeared switch satisfies them well.
class OptimalityGap {
public:
  /// The segment must outlive this.
  OptimalityGap(const Segment& segment, bool is_last);

  /// One figure for each interval, in the cost's units. The controls may be `quadratic`.
  Vector operator()(const Arc& arc, bool quadratic, const Units::OfSegment& units);

private:
  double furthest_move(int column) const;
  double control_uncertainty(const Arc& arc, int k, int column) const;
  double control_gap(const Arc& arc, int k, int control, const double* slopes) const;
  double regular_density(const Arc& arc, int k, int side, int column) const;
  double interval_gap(const Arc& arc, int k, const double* output) const;

  const Segment& segment_;
  const Problem& problem_;
  bool is_last_;
  /// For each column of the densities, whether its constraint has no control.
  std::vector<bool> on_states_;
  const Units::OfSegment* units_ = nullptr;
  bool quadratic_ = false;
  std::vector<int> bounded_columns_;
  Function samples_;
};

} // namespace ocbench::transcription
