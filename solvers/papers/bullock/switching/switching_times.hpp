#pragma once

#include "papers/bullock/discrete/descent.hpp"
#include "papers/bullock/start_step.hpp"
#include "papers/bullock/switching/switching_function.hpp"

namespace ocbench::bullock {

/// The switching times of a bang-bang control (IV.B and VI.B), and the free initial states. The
/// plant must have a clock if its rates or its running cost depend on time.
class SwitchingTimes final : public Unknowns {
public:
  /// Takes the initial states and the multipliers from `start`.
  SwitchingTimes(Plant& of, const Schedule& schedule, const Path& start, int intervals);

  std::optional<Prediction> sweep(const EndPenalty& penalty, double weight) override;
  void try_step(double fraction) override;
  void accept() override;
  /// Adds arcs where the switching function has the wrong sign, which Newton's step never does.
  Escape escape(EndPenalty& penalty, bool convex, double worthwhile, Solution& solution) override;

  const Schedule& schedule() const { return schedule_; }

private:
  void sweep_over_step(int step);
  bool sweep_over_switch(int index, double weight);
  double predict();
  void fly_trial();
  bool add_arcs(const EndPenalty& penalty);

  int n_;
  int intervals_;
  Schedule schedule_;
  Schedule trial_schedule_;
  StartStep start_;
  SignCheck signs_;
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
