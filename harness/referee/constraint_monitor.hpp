#pragma once

#include <vector>

#include "referee/integrator.hpp"
#include "referee/violation.hpp"

namespace ocbench::referee {

/// Finds the worst breach of the bounds on states and algebraic variables, and of each path
/// constraint, along the replay of one phase.
class ConstraintMonitor {
public:
  /// Scaled errors below `negligible` are sampled but not searched for.
  ConstraintMonitor(const Problem& problem, const Vector& parameters, const ErrorScales& scales,
                    double negligible);

  /// Checks one instant.
  void check(const Interval& interval, double offset, const Vector& states);
  /// Checks the whole of the step that the integrator has just taken.
  void scan(const Interval& interval, Integrator& integrator);

  /// The largest magnitude that either side of a path constraint has had.
  double relation_size(int path) const { return relation_sizes_[path]; }
  /// Bounds are measured by these scales, and the path constraints by the first ones.
  void report(const ErrorScales& scales, Violation& worst) const;

private:
  /// One side of one constraint: `sign` times its gap must not exceed zero.
  struct Watch {
    int sign = 1;
    int state = -1; ///< one of these three says what is watched
    int algebraic = -1;
    int path = -1;
    double negligible = 0;
    Peak peak;
  };
  static constexpr int samples = 5;

  const Variable& variable_of(const Watch& watch) const;
  void sample(const Interval& interval, double offset, const Vector& states, double* gaps);
  void search(int watch, const Interval& interval, Integrator& integrator);

  const Problem& problem_;
  std::vector<DivisorLimits> limits_;
  std::vector<Watch> watches_;
  Matrix gaps_; ///< of each watch: a row for each sample, and one for searching
  Vector relation_sizes_;
  Vector side_values_;
  Evaluator sides_;
};

} // namespace ocbench::referee
