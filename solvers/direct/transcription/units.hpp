#pragma once

#include "direct/transcription/extremal.hpp"
#include "model/error_scales.hpp"

namespace ocbench::transcription {

/// The sizes against which errors count. Each is at most the referee's divisor, and is smaller
/// where the quantity is small by nature, so that accuracy does not depend on the choice of units.
struct Units {
  struct OfRelation {
    double most = 1;
    DivisorLimits limits;

    /// The scaled excess of the first side over the second.
    double error(const double* sides) const;
  };

  struct OfSegment {
    std::vector<VariableDivisors> variables; ///< states and controls
    Vector states;                           ///< for an error along the path
    std::vector<OfRelation> path;
    std::vector<OfRelation> terminal; ///< without the `final` values
    double stiffness = 0;             ///< as in Scales
  };

  std::vector<OfSegment> segments;
  double cost = 1;
  double most_cost = 1; ///< the referee's own divisor
};

class UnitFinder {
public:
  /// The problem must outlive this.
  explicit UnitFinder(const SegmentedProblem& problem);

  /// `scales` are those of the extremal itself.
  Units operator()(const Extremal& extremal, const Scales& scales, double tolerance);

private:
  const SegmentedProblem& problem_;
  ErrorScaler scaler_;
};

} // namespace ocbench::transcription
