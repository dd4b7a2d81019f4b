#pragma once

#include <ocbench/referee.hpp>

#include "referee/replay.hpp"

namespace ocbench::referee {

/// A judgement with the evidence behind it.
struct Examination {
  Judgement judgement;
  /// The replayed states and the controls, at each of the answer's rows and at steps between them.
  /// It ends early if the replay broke off, and is empty if the answer could not be replayed.
  Trajectory replay;
  /// The same in the terms of the problem's normal form. They are whole if there is a cost.
  Schedule schedule;
  Replay details;
};

/// What `judge` does.
Examination examine(const Problem& problem, const Trajectory& trajectory, double tolerance,
                    const std::optional<Optimum>& optimum = {});
/// The same, for many answers to one problem.
Examination examine(const Problem& problem, const NormalForm& form, const Trajectory& trajectory,
                    double tolerance, const std::optional<Optimum>& optimum = {});

} // namespace ocbench::referee
