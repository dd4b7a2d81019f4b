#pragma once

#include "papers/bullock/plant.hpp"

namespace ocbench::bullock {

/// When a run is accepted. The report's text and its program differ.
enum class Acceptance {
  listing, ///< appendix B: unless the cost and the constraint error both grow
  text,    ///< VI.A: if the constraint error falls, or is within tolerance and the cost falls
};

/// Fig. 6.4, whose tests ignore a cost's last digits and a constraint error within the tolerance.
bool is_good_run(const Plant& plant, const Path& nominal, const Path& trial, Acceptance acceptance,
                 double tolerance);

/// The weight W that limits the step, and its adjustment in steps 6 and 7 of Fig. 6.1.
class StepWeight {
public:
  explicit StepWeight(double first) : value_(first) {}

  double value() const { return value_; }
  /// `relative_change` is that of the cost.
  void after_good_run(double relative_change);
  /// Ten times a weight of zero would change nothing, so it rises at least to a small part of
  /// `curvature`, the size of the second derivative to which it is added.
  void after_bad_run(double curvature);

  /// Whether so many runs in a row have failed, or changed nothing, that no W will help.
  bool exhausted() const;
  void end_stalled(Solution& solution) const;

private:
  double value_;
  int idle_runs_ = 0;
};

} // namespace ocbench::bullock
