#pragma once

#include <ocbench/solution.hpp>

#include "direct/transcription/staged_program.hpp"

namespace ocbench::transcription {

/// A point of a staged program as functions of the time on [0, 1], so that it can be judged, moved
/// to another mesh or scheme, and returned. A guess has only `mesh`, `values` and no multipliers.
struct Extremal {
  Vector mesh;
  Matrix values; ///< at each node: the states, controls and parameters

  /// For each interval: the costates at its start, their means, and those at its end. A constraint
  /// on the states makes them jump at a node.
  Matrix costates;
  /// At each node, per unit of time, the multipliers of the bounds on the columns of `values`
  /// (upper less lower), then those of the path constraints. A parameter's is the same at all.
  Matrix densities;
  Vector terminal_multipliers;
  /// For each interval, the scheme's integral of the running cost.
  Vector interval_costs;
  double cost = 0;

  int steps() const { return static_cast<int>(mesh.size()) - 1; }
  bool has_multipliers() const { return densities.rows() > 0; }
};

Extremal to_extremal(StagedProgram& program, const PrimalDual& point, double cost);

/// The extremal on the program's mesh. States follow cubics if `rates` has their slopes at the
/// extremal's nodes, and straight lines if it is empty.
PrimalDual to_point(const StagedProgram& program, const Extremal& extremal, const Matrix& rates);

/// A trajectory's states, controls and parameters, with its times moved to [0, 1].
Extremal to_guess(const Trajectory& trajectory);

/// Writes the trajectory, the cost and the multipliers in the problem's own time.
void write_answer(const Problem& problem, const Extremal& extremal, Solution& solution);

} // namespace ocbench::transcription
