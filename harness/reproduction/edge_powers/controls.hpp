#pragma once

#include <ocbench/trajectory.hpp>

/// Measures of a trajectory's first control, and the control that the paper prints.
namespace ocbench::edge_powers {

/// The root mean square between two times.
double control_rms(const Trajectory& trajectory, double from, double to);

/// The L2 distance between two controls over the same horizon.
double control_distance(const Trajectory& a, const Trajectory& b);

int sign_changes(const Trajectory& trajectory);

struct Replay {
  Trajectory trajectory;
  double cost = 0;
};

/// Problem 6.1 under u = -sin t until 3 pi/4 and u = -1 from there to the problem's final time.
Replay replay_printed_control(const Problem& problem);

} // namespace ocbench::edge_powers
