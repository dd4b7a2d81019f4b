#pragma once

#include <ocbench/problem.hpp>

namespace ocbench::restoration {

/// When a search ends.
struct SearchPrecision {
  double slope = 0;    ///< of the squared slope: Miele's epsilon 5 in (74)
  double change = 0.1; ///< of two estimates' relative difference: his epsilon 6 in (75)
};

/// Minimises a function of the step size by quadratic interpolation. The caller evaluates:
///
///     for (StepSearch search(...); search.running();) {
///       if (search.improves(value_at(search.step()))) { keep this trial }
///     }
class StepSearch {
public:
  /// From the value and the negative slope at zero, over 0 < step <= longest.
  StepSearch(double value, double slope, double first, double longest, SearchPrecision precision);

  bool running() const { return running_; }
  /// The step size to try next.
  double step() const { return step_; }
  /// Takes the value at `step`, and says whether it is the least so far. A step that is not allowed
  /// has the value infinity.
  bool improves(double value);
  /// Zero if no trial has lowered the value.
  double best_step() const { return best_.step; }

private:
  struct Sample {
    double step = 0;
    double value = 0;
  };
  struct Parabola {
    double slope = 0; ///< at the best step
    double curvature = 0;
  };
  Parabola fit() const;
  void choose_step();

  Sample origin_;
  double slope_;
  double longest_;
  SearchPrecision precision_;
  Sample below_;
  Sample best_;
  Sample above_{infinity, infinity};
  double step_;
  int trials_ = 0;
  bool running_;
};

} // namespace ocbench::restoration
