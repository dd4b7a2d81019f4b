#pragma once

#include "papers/bullock/hamiltonian.hpp"
#include "papers/bullock/published/schedule.hpp"

namespace ocbench::bullock {

/// The bang-bang control that minimises H along a path that has its costates: each control is at
/// its upper bound where its switching function, Hu, is negative.
Schedule minimising_schedule(Plant& plant, const Path& path);

/// An interval within one arc on which H would be lower at a control's other bound.
struct SignViolation {
  int control = 0;
  int arc = 0; ///< counted for that control alone
  double from = 0;
  double worst = 0; ///< the time at which H is most in excess
  double to = 0;
  double gain = 0; ///< the integral of the excess
};

/// The test of the minimum principle on a bang-bang path.
class SignCheck {
public:
  explicit SignCheck(Plant& plant);

  /// Finds the intervals that would gain more than `least_gain` each.
  void run(const Path& path, double least_gain);

  const std::vector<SignViolation>& violations() const { return violations_; }
  double gain() const;

  /// Switching times that are stationary on a singular arc cut it into pieces that all have the
  /// wrong sign, however many they are. Returns the span of such a run of arcs, if there is one.
  std::optional<SignViolation> singular_arc() const;

private:
  void scan(const Path& path, int control, double least_gain);

  Plant& plant_;
  Hamiltonian hamiltonian_;
  std::vector<SignViolation> violations_;
};

} // namespace ocbench::bullock
