#pragma once

#include "direct/transcription/extremal.hpp"
#include "direct/transcription/linearisation.hpp"

namespace ocbench::transcription {

/// (x, u, p, t): what a function of one point in a segment reads.
std::vector<Symbol> point_inputs(const Segment& segment);

/// The first derivatives of a segment's functions, and the second ones of its costs by each single
/// variable. They serve the choice of scales and of starts.
struct SegmentModel {
  /// `after` is null for the last segment.
  SegmentModel(const Segment& segment, const Segment* after);

  /// The running cost, the rates, the path constraints, and the measured quantities.
  Linearisation stage;
  /// The terminal cost, the terminal constraints, and the links into the next segment.
  Linearisation end;
  Function stage_curvature;
  Function end_curvature;

  static constexpr int cost = 0;
  static constexpr int first_rate = 1;
  static constexpr int first_terminal = 1;
  int first_path;
  int first_measured;
  int first_link;
};

std::vector<SegmentModel> models_of(const SegmentedProblem& problem);

} // namespace ocbench::transcription
