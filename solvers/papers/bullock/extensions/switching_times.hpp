#pragma once

#include "papers/bullock/extensions/descent.hpp"
#include "papers/bullock/published/switching_function.hpp"
#include "papers/bullock/published/switching_sweep.hpp"

namespace ocbench::bullock {

/// The switching times of a bang-bang control and the free initial states, for the safeguarded
/// descent.
class SwitchingTimes final : public Unknowns {
public:
  /// Takes the initial states and the multipliers from `start`.
  SwitchingTimes(Plant& of, const Schedule& schedule, const Path& start, int intervals);

  std::optional<Prediction> sweep(const EndPenalty& penalty, double weight) override;
  void try_step(double fraction) override;
  void accept() override;
  /// Adds arcs where the switching function has the wrong sign, which Newton's step never does.
  Escape escape(EndPenalty& penalty, bool convex, double worthwhile, Solution& solution) override;
  const char* escape_name() const override { return "new-arcs"; }

  const Schedule& schedule() const { return schedule_; }

private:
  void simulate_trial();
  bool add_arcs(const EndPenalty& penalty);

  int n_;
  int intervals_;
  Schedule schedule_;
  Schedule trial_schedule_;
  SwitchingSweep sweep_;
  SignCheck signs_;
};

} // namespace ocbench::bullock
