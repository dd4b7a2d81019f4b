#pragma once

#include <functional>
#include <memory>

#include "referee/switch_modes.hpp"

namespace ocbench::referee {

struct StepControl {
  double accuracy = 1e-12; ///< of one step, relative to each unknown
  Vector floors;           ///< for each unknown, the size below which its error counts absolutely
  double longest_step = infinity;
};

enum class Ending { reached, not_finite, too_fast, too_much_work, sliding };

/// Integrates across one interval after another, with steps of its own choice and a limit on work.
/// It changes to the stiff method, and back, when the other one proves faster. A step ends
/// where a switch on a state is crossed.
class Integrator {
public:
  /// `work` is what earlier integrators have used of the limit.
  Integrator(Equations equations, StepControl control, double work = 0);

  /// Carries `unknowns` as far through the interval as it can, and calls `after_step` on the way.
  Ending cross(const Interval& interval, Vector& unknowns,
               const std::function<void()>& after_step = {});

  /// Where the latest step starts, from the start of its interval.
  double offset() const { return offset_; }
  /// These two describe the step for which `after_step` is called.
  double step_length() const { return kept_ * length_; }
  const Vector& unknowns_at(double fraction);

  /// The unknown whose error held back the latest step.
  int hardest_unknown() const { return hardest_; }
  double work() const { return work_; }

private:
  double error_ratio();
  bool stop_at_crossing(const Interval& interval);
  bool spend_work(int attempts_in_interval);
  bool review_method(double advance);

  Equations equations_;
  SwitchModes modes_;
  StepControl control_;
  std::unique_ptr<Stepper> stepper_;
  std::unique_ptr<Stepper> other_stepper_;

  Vector from_;
  Vector to_;
  Vector error_;
  Vector between_;
  double offset_ = 0;
  double length_ = 0;
  double kept_ = 1; ///< the part of the latest step that lies before a crossing
  double next_length_;
  int crossings_on_the_spot_ = 0;
  int hardest_ = 0;
  double work_ = 0;

  int window_attempts_ = 0;
  double window_advance_ = 0;
  double speed_to_beat_ = 0; ///< positive while a method is on trial
};

} // namespace ocbench::referee
