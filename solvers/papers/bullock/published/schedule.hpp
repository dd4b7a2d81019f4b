#pragma once

#include "papers/bullock/plant.hpp"

namespace ocbench::bullock {

/// More than this, and the control is taken to chatter.
inline constexpr int most_switches = 400;

/// The rows that a path needs for any schedule on so many equal intervals, less one.
inline int most_steps(int intervals) { return intervals + 2 * most_switches; }

/// One control going from one of its bounds to the other.
struct Switch {
  double time = 0;
  int control = 0;
  int step = 0; ///< of no length, in the path last laid out
};

/// A bang-bang control.
class Schedule {
public:
  /// Every control at its lower bound throughout.
  explicit Schedule(const Plant& plant);
  Schedule(const Schedule& other);
  Schedule& operator=(const Schedule& other) = default;
  ~Schedule() = default;

  const std::vector<Switch>& switches() const { return switches_; }
  int count() const { return static_cast<int>(switches_.size()); }

  /// Puts a control at its other bound between two times. `normalise` must follow.
  void flip(int control, double from, double to);
  /// Delays each switch. `normalise` must follow.
  void delay(const Vector& delays, double fraction);
  /// Puts the switches in order, and drops the arcs that have no length left.
  void normalise();

  /// The part of the delays at which the first arc vanishes, or 1.
  double first_collision(const Vector& delays) const;

  /// Writes the times and controls of equal intervals that are cut at each switch.
  void lay_out(int intervals, Path& path);

private:
  double other_bound(int control, double value) const;

  const Plant* plant_;
  double start_;
  double end_;
  Vector first_controls_;
  std::vector<Switch> switches_;
};

} // namespace ocbench::bullock
