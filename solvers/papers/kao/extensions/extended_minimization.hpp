#pragma once

#include "papers/kao/published/minimization.hpp"
#include "papers/restoration/extensions/extended_run.hpp"

namespace ocbench::kao {

/// The minimization with the cost scaled, and with safeguards where a version would end short of
/// the optimum.
class ExtendedMinimization final : public Minimization {
public:
  ExtendedMinimization(restoration::ExtendedRun& run, const Settings& settings)
      : Minimization(run, settings), extended_run_(run), extensions_(run.extensions) {}

private:
  Cycle::Start first_start() const override;
  Cycle::Start driven_start() const override;
  Cycle::Ending run_cycle() override;
  bool may_retry() const override;
  bool lower_cost() override;

  restoration::ExtendedRun& extended_run_;
  const restoration::Extensions& extensions_;
  bool has_feasible_start_ = false;
  double cost_factor_ = 1; ///< by which the restarts have scaled the cost, if `scaling` is off
};

} // namespace ocbench::kao
