#pragma once

#include "optimality/costate_sweep.hpp"

/// Trajectories near a replayed one that may be better. Nothing about them is believed until the
/// referee has judged them.
namespace ocbench::optimality {

struct ControlChange {
  double start = 0;
  double end = 0;
  Vector values;
  bool added = false; ///< the values are added to the controls, and do not replace them
};

/// The subject's controls with changes on stretches that are in order and do not overlap, kept
/// within their bounds. It gives only the initial states.
Trajectory with_changed_controls(const Subject& subject, const std::vector<ControlChange>& changes);

/// Pontryagin's needle variations: the controls that lower H, on the `share` of the stretches that
/// promise most, each for the part `duty` of its length.
Trajectory with_needles(const Subject& subject, std::vector<Needle> needles, double share,
                        double duty);

/// Whether a control of the second swings back and forth far more than that of the first.
bool chatters(const Trajectory& answer, const Trajectory& better);

} // namespace ocbench::optimality
