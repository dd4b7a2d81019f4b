#pragma once

#include "papers/restoration/extensions/chord_restoration.hpp"
#include "papers/restoration/extensions/curvature_estimator.hpp"

namespace ocbench::restoration {

/// Gives an algorithm momentum. Both papers descend steeply, and so zigzag where the problem is ill
/// conditioned. This adds to a step the multiple of the step before that undoes the zigzag, which
/// makes the two conjugate, and searches along their sum. Every new direction is still the paper's.
class Accelerator {
public:
  Accelerator(Run& run, const CurvatureEstimator& curvature);

  /// Takes the end of the paper's step from the run's nominal, and replaces it if the extrapolation
  /// is feasible and cheaper. Returns whether it did.
  bool extrapolate(Nominal& stepped);

private:
  double combine_steps(const Nominal& stepped);
  double search(double first, double longest);

  Run& run_;
  const CurvatureEstimator& curvature_;
  ChordRestoration chord_;
  Variation restoration_;
  Vector direction_;
  Nominal origin_;
  Nominal trial_;
  Nominal best_;
  double last_length_ = 0; ///< as a step size along the descent
  double restorable_distance_ =
      infinity; ///< how far from the nominal a trial can be expected to restore
};

} // namespace ocbench::restoration
