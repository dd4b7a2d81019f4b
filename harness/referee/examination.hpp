#pragma once

#include <ocbench/referee.hpp>

#include "model/error_scales.hpp"

namespace ocbench::referee {

/// A judgement with the evidence behind it.
struct Examination {
  Judgement judgement;
  /// The replayed states and the controls, at each of the answer's rows and at steps between them.
  /// It ends early if the replay broke off, and is empty if the answer could not be replayed.
  Trajectory replay;
  ErrorScales scales; ///< set if the judgement has a cost
};

/// What `judge` does.
Examination examine(const Problem& problem, const Trajectory& trajectory, double tolerance,
                    const std::optional<Optimum>& optimum = {});

} // namespace ocbench::referee
