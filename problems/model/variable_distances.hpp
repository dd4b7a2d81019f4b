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

struct VariableFindings {
  std::vector<VariableDistances> distances;
  std::vector<Displacement> displacements;
};

/// For the states, controls and parameters in turn. The first outputs of `stage` are the rates.
VariableFindings variable_distances(const Problem& problem, const Trajectory& path,
                                    SampledFunction& stage);

/// The mean over time of how far values lie from their own mean. They are `stride` apart.
double mean_deviation(const Vector& times, const double* values, int stride);

/// Two stated values may differ by next to nothing, as 0 and sin(pi) do. So a stated distance
/// counts as at least a small part of the motion, or of the scale if that is less.
double at_least_noticeable(double stated, double motion, double scale);

} // namespace ocbench
