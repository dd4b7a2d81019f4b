#pragma once

#include "direct/transcription/segment.hpp"

namespace ocbench::transcription {

/// A time that is known before the solve and should be a node of the mesh.
struct FixedTime {
  double time = 0;
  bool jump = false; ///< a control may jump at it
};

/// Where a problem's breakpoints, readings and inner times lie among its phases.
struct FixedTimes {
  Vector boundaries;                          ///< the initial time, and then each phase's end
  std::vector<std::vector<FixedTime>> phases; ///< for each phase, ascending
  /// As in SegmentedProblem.
  std::vector<SegmentedProblem::Window> windows;
  std::optional<int> missed_breakpoints;
};

/// Whether a phase with a free start or end is cut so that its breakpoints can be nodes. That
/// confines the free time to a window between two of them.
enum class MovingBreakpoints { missed, followed };

/// The order of the times is the one that they have with these values of the parameters.
FixedTimes fixed_times(const NormalForm& form, const Vector& parameters, MovingBreakpoints moving);

/// The initial time for 0, and else the end of the phase before that number.
Expression phase_boundary(const NormalForm& form, int boundary);

} // namespace ocbench::transcription
