#pragma once

#include "papers/restoration/published/run.hpp"

namespace ocbench::miele {

/// The functionals of (57) at one step size.
struct Functionals {
  double augmented = 0; ///< J
  double error = 0;     ///< P
};

/// The one-parameter family (56) of varied functions about a nominal.
class Step {
public:
  explicit Step(restoration::Run& run);

  /// Steps (d) and (e) of section 7, about the nominal for which `solutions` was solved. The cost
  /// counts `cost_weight` times, which is 1 in the paper; 0 gives a pure restoration, and a
  /// `restoration_rate` (rho) of 0 a pure gradient step.
  void find_variations(const restoration::Nominal& nominal,
                       restoration::ParticularSolutions& solutions, double cost_weight,
                       double restoration_rate);

  /// A, B, C and the multipliers.
  const restoration::Variation& variation() const { return variation_; }
  const Functionals& start() const { return start_; }
  /// Q of (50).
  double optimality_error() const { return optimality_error_; }
  /// The derivatives of J and P at the start, (58).
  Functionals slopes() const { return {-optimality_error_, -2 * restoration_rate_ * start_.error}; }
  /// The step size at which beta reaches its bound of 1, (22).
  double longest() const { return 1 / restoration_rate_; }

  /// Evaluates the varied functions of (56), with the multipliers held constant.
  Functionals at(double step);
  /// Makes the last varied functions the step's end.
  void keep() { std::swap(trial_, end_); }
  restoration::Nominal& end() { return end_; }

private:
  restoration::Run& run_;
  const restoration::Nominal* nominal_ = nullptr;
  restoration::Variation variation_;
  restoration::Nominal trial_;
  restoration::Nominal end_;
  double cost_weight_ = 1;
  double restoration_rate_ = 1;
  Functionals start_;
  double optimality_error_ = 0;
};

} // namespace ocbench::miele
