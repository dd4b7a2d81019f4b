#pragma once

#include "direct/riccati/filter.hpp"
#include "direct/riccati/workspace.hpp"

namespace ocbench::riccati {

/// The filter line search of Wächter and Biegler's Algorithm A, along a workspace's step.
class LineSearch {
public:
  struct Result {
    bool moved = false;
    double length = 0;
    /// The length as a share of the longest that the bounds allowed.
    double cut = 0;
    /// The change in the Lagrangian that the whole step was to bring, to first order.
    double gain = 0;
  };

  explicit LineSearch(Workspace& work);

  Filter& filter() { return filter_; }

  /// A `trusted` step is taken as far as the bounds allow. So is one from a feasible point whose
  /// gain is below `negligible`, since only rounding errors could judge it.
  Result search(double mu, bool trusted, double negligible);

private:
  Filter::Merit merit_of(const Candidate& point) const;
  bool try_corrections(double length);

  Workspace& work_;
  Filter filter_;
  Step correction_;
  Vector residuals_;
  double mu_ = 0;
};

} // namespace ocbench::riccati
