#pragma once

#include "direct/transcription/extremal.hpp"

namespace ocbench::transcription {

/// Measures how far an extremal is from the maximum principle between its nodes, as the cost that a
/// finer mesh could still gain or would have to give back. The residual of the dynamics cannot show
/// that: a smeared switch satisfies them well.
class OptimalityGap {
public:
  explicit OptimalityGap(const Problem& unit_problem);

  /// One figure for each interval, in the cost's units. `rates` are the states' at the nodes.
  Vector operator()(const Extremal& extremal, const Matrix& rates);

private:
  double control_gap(const Extremal& extremal, int k, int control, const double* slopes) const;
  double interval_gap(const Extremal& extremal, int k, const double* output) const;

  const Problem& problem_;
  std::vector<int> bounded_states_;
  Function samples_;
};

} // namespace ocbench::transcription
