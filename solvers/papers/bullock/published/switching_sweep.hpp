#pragma once

#include "papers/bullock/end_penalty.hpp"
#include "papers/bullock/expansion.hpp"
#include "papers/bullock/hamiltonian.hpp"
#include "papers/bullock/published/schedule.hpp"
#include "papers/bullock/published/start_step.hpp"

namespace ocbench::bullock {

/// The accessory problem in the switching times (IV.B, and 6.34 to 6.58), in the form of Case I.
/// The plant must have a clock if its rates or its running cost depend on time.
class SwitchingSweep {
public:
  explicit SwitchingSweep(Plant& plant);

  /// Solves it about a path on which the schedule was laid out, with W in units of the cost. False
  /// if it has no minimum.
  bool run(const Path& nominal, const Schedule& schedule, const Expansion& expansion,
           const EndPenalty& end, double weight);

  /// What the last run found: the shift of each switch, the step in the free initial states, dx at
  /// the final time, and the predicted fall in the cost.
  const Vector& delays() const { return delays_; }
  const StartStep& start() const { return start_; }
  const double* final_change() const { return change_.data(); }
  double decrease() const { return decrease_ + start_.decrease(); }

private:
  void sweep_over_step(const Expansion& expansion, int step);
  bool sweep_over_switch(const Path& nominal, int step, int index, double weight);
  void predict(const Schedule& schedule, const Expansion& expansion, int steps);

  int n_;
  StartStep start_;
  Hamiltonian before_;
  Hamiltonian after_;
  Matrix curvature_; ///< P
  Vector slope_;     ///< lambda + b
  Matrix product_;
  Vector work_;
  double decrease_ = 0;
  /// For each switch: its delay is offset + gain' dx, and it changes dx by -jump times as much.
  Vector offsets_;
  Matrix gains_;
  Matrix jumps_;
  Vector delays_;
  Vector change_;
};

} // namespace ocbench::bullock
