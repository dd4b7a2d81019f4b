#pragma once

#include <string>
#include <vector>

#include "report/chart.hpp"

namespace ocbench {

/// An axis fitted to its data, with round ticks.
class Axis {
public:
  struct Tick {
    double share;
    std::string label;
  };

  /// With `round_ends`, a linear axis grows to the next tick at each end.
  Axis(Scale scale, const Vector& values, bool round_ends);

  /// Where a value lies, from 0 to 1. NaN for one that cannot be drawn.
  double share(double value) const;
  const std::vector<Tick>& ticks() const { return ticks_; }

private:
  double position(double value) const;
  void fit_linear(bool round_ends);
  void fit_decades();

  Scale scale_;
  double low_;
  double high_;
  bool whole_ = true; ///< every value is a whole number
  std::vector<Tick> ticks_;
};

} // namespace ocbench
