#pragma once

#include <vector>

#include "referee/integrator.hpp"
#include "referee/violation.hpp"

namespace ocbench::referee {

/// Watches the states' sizes, their bounds and the path constraints all along a replay.
class ConstraintMonitor {
public:
  /// Scaled errors below `negligible` are sampled but not searched for.
  ConstraintMonitor(const Problem& problem, const Vector& parameters, double negligible);

  /// Looks at one instant.
  void look(const Interval& interval, double offset, const Vector& states);
  /// Looks through the step that the integrator has just taken.
  void scan(const Interval& interval, Integrator& integrator);

  /// The largest size that a state has had.
  double size(int state) const { return sizes_[state]; }
  /// What a state's errors are divided by.
  double divisor(int state) const;
  void report(Violation& worst) const;

private:
  /// One side of one constraint: `sign` times an output must not exceed zero.
  struct Watch {
    int output = 0;
    double sign = 1;
    int state = -1; ///< whose bound it is; none for a path constraint
    int path = -1;
    Peak peak;
  };
  static constexpr int samples = 5;

  std::vector<Expression> make_watches();
  void sample(const Interval& interval, double offset, const Vector& states, double* outputs);
  void search(const Watch& watch, const Interval& interval, Integrator& integrator);

  const Problem& problem_;
  double negligible_;
  Vector sizes_;
  std::vector<Watch> watches_;
  Matrix outputs_; ///< a row for each sample, and one for searching
  Evaluator gaps_;
};

} // namespace ocbench::referee
