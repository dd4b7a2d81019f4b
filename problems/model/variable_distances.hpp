#pragma once

#include "model/distances.hpp"
#include "model/sampled_function.hpp"

namespace ocbench {

/// How far a variable is moved to find the distances of the relations and the cost.
struct Displacement {
  double usual = 0;
  bool stated = false; ///< `usual` lies between its `initial` and `final` values
  /// For the running cost: a mean over time, which a short spike does not enlarge.
  double mean = 0;
};

/// For the states, controls and parameters in turn.
struct VariableFindings {
  std::vector<std::vector<VariableDistances>> distances; ///< under each phase's bounds
  std::vector<Displacement> displacements;
};

/// The first outputs of each phase's stage are the rates.
VariableFindings variable_distances(const NormalForm& form, std::span<const Trajectory> paths,
                                    std::vector<SampledFunction>& stages);

/// Whether a state was added only to carry a value from one time to a later one.
bool holds_a_value(const NormalForm& form, int state);

/// The mean over time of how far values lie from their own mean. They are `stride` apart.
double mean_deviation(const Vector& times, const double* values, int stride);

/// The distance between two stated values of this size, or 0 if it is only round-off, as that
/// between 0 and sin(pi) is for a quantity whose usual motion is 1.
double beyond_round_off(double stated, double size, double usual);

/// A start may be set just off a bound only to stay clear of it. So a stated distance counts as at
/// least a small part of the motion, or of the scale if that is less.
double at_least_noticeable(double stated, double motion, double scale);

} // namespace ocbench
