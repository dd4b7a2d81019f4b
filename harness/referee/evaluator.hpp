#pragma once

#include <cmath>
#include <optional>
#include <vector>

#include <ocbench/trajectory.hpp>

#include "referee/algebraics.hpp"

namespace ocbench::referee {

/// The stretch between two rows of a trajectory. Time inside it is counted from its start, so that
/// a late start costs no precision.
struct Interval {
  double start = 0;
  double end = 0;
  const double* first_controls = nullptr;
  const double* last_controls = nullptr;

  bool operator==(const Interval&) const = default;
  double length() const { return end - start; }

  // std::lerp never leaves its ends, where an ulp would put sqrt(u) or sqrt(1 - t) out of range.
  double part(double offset) const { return offset < length() ? offset / length() : 1.0; }
  double time(double offset) const { return std::lerp(start, end, part(offset)); }
  double control(int i, double offset) const {
    return std::lerp(first_controls[i], last_controls[i], part(offset));
  }
};

Interval interval_after(const Trajectory& trajectory, int row);
/// An interval of no length.
Interval interval_at(const Trajectory& trajectory, int row);

/// Evaluates expressions of one phase along a trajectory, whose controls are linear between its
/// rows. It solves for the algebraic variables itself. No breakpoint may lie inside an interval,
/// and at one that ends on a breakpoint it gives the limit from inside.
class Evaluator {
public:
  /// `state_count` may exceed the problem's, for quantities that are integrated with its states.
  Evaluator(const Problem& problem, const Vector& parameters, int state_count,
            const std::vector<Expression>& outputs, Backend backend = Backend::fastest);

  /// Returns whether every output is finite.
  bool operator()(const Interval& interval, double offset, const double* states, double* outputs);

private:
  bool evaluate(double* outputs, bool new_interval);
  bool move_inside_bounds();

  const Problem& problem_;
  int state_count_;
  Vector inputs_; ///< time, controls, parameters, auxiliary symbols, states
  Function function_;
  std::optional<AlgebraicSolver> algebraics_;
  Interval last_interval_;
};

/// The values of expressions at one row, for those that are needed only once.
Vector evaluate_at(const Problem& problem, const Vector& parameters, const Interval& row,
                   const Vector& states, const std::vector<Expression>& expressions);

} // namespace ocbench::referee
