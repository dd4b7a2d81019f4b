#pragma once

#include "papers/miele/published/algorithms.hpp"
#include "papers/restoration/extensions/extended_run.hpp"

namespace ocbench::miele {

/// The combined algorithm, with a step that only restores where the scheme neglects P, and with
/// another rule where the scheme finds no step.
class SafeguardedAlgorithm final : public CombinedAlgorithm {
public:
  SafeguardedAlgorithm(restoration::ExtendedRun& run, StepRules& rules)
      : CombinedAlgorithm(run, rules), extended_run_(run) {}

private:
  bool iterate() override;
  bool neglects_error();

  restoration::ExtendedRun& extended_run_;
  double error_at_last_fall_ = infinity;
  int steps_since_last_fall_ = 0;
};

} // namespace ocbench::miele
