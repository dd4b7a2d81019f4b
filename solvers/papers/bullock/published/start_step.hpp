#pragma once

#include "papers/bullock/plant.hpp"

namespace ocbench::bullock {

/// Newton's step in whatever is free at the initial time (IV.C): free initial states, parameters,
/// and any further variables that follow the states. It minimises the cost to go that a sweep
/// leaves there, and so has the curvature P(t0) that the report's gradient step omits.
class StartStep {
public:
  StartStep(const Plant& plant, int further);

  /// Minimises slope' dz + dz' (curvature + V) dz / 2, where V is `weight` over each free state's
  /// size squared. A parameter that is pushed against its bound stays there. False if it has no
  /// minimum.
  bool solve(const double* states, const Matrix& curvature, const double* slope, double weight);

  /// After a failure: sets the change to one of negative curvature, or of least curvature.
  void follow_least_curvature(const Matrix& curvature);

  const Vector& change() const { return change_; }
  double decrease() const { return decrease_; }
  /// The largest change in a state, relative to its size.
  double relative_length(const double* states) const;
  /// The part of the step that may be taken. A bound is approached before it is met, since many a
  /// problem has no meaning there: a duration of zero, for one.
  double longest_fraction(const double* states) const;
  /// Writes the initial states after a part of the step.
  void apply(const double* states, double fraction, double* moved) const;

private:
  double size(const double* states, int index) const;
  bool is_held_by_bound(const double* states, int index, double direction) const;
  bool solve_moving(const double* states, const Matrix& curvature, const double* slope,
                    double weight);

  const Plant& plant_;
  std::vector<int> free_;
  std::vector<int> moving_;
  Vector factor_;
  Vector right_;
  Vector change_;
  double decrease_ = 0;
};

} // namespace ocbench::bullock
