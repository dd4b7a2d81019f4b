#pragma once

#include "direct/transcription/staged_program.hpp"

namespace ocbench::transcription {

/// One segment's part of an extremal, as functions of its own time. A guess has only `mesh` and
/// `values`.
struct Arc {
  Vector mesh;
  Matrix values; ///< at each node: the states, controls and parameters

  /// For each interval, an a for every state and control, and then a b for each. At s from 0 to 1
  /// along the interval, that variable is s (1 - s) ((1 - s) a + s b) away from its chord.
  Matrix bends;
  /// For each interval: the costates at its start, their means, and those at its end. A constraint
  /// on the states, or a reading, makes them jump at a node.
  Matrix costates;
  /// At each node, per unit of time, the multipliers of the bounds on the columns of `values`
  /// (upper less lower), then those of the path constraints. A parameter's is the same at all.
  Matrix densities;
  Vector link_multipliers;
  Vector terminal_multipliers;
  /// For each interval, the scheme's integral of the running cost.
  Vector interval_costs;

  int steps() const { return static_cast<int>(mesh.size()) - 1; }
  double length(int k) const { return mesh[k + 1] - mesh[k]; }

  /// A column's value at the share `along` of interval k, on its chord and on its curve.
  double chord(int k, double along, int column) const {
    return values[k][column] + along * (values[k + 1][column] - values[k][column]);
  }
  double curve(int k, double along, int column) const {
    const int width = bends.columns() / 2;
    if (column >= width) {
      return chord(k, along, column);
    }
    return chord(k, along, column) +
           along * (1 - along) *
               ((1 - along) * bends[k][column] + along * bends[k][width + column]);
  }
  double density(int k, double along, int column) const {
    return (1 - along) * densities[k][column] + along * densities[k + 1][column];
  }
};

/// A point of a staged program as functions of time, so that it can be judged, moved to another
/// mesh or scheme, and returned.
struct Extremal {
  std::vector<Arc> arcs; ///< one for each segment
  double cost = 0;
  bool quadratic_controls = false;

  Meshes meshes() const;
  int steps() const;
  bool has_multipliers() const { return arcs[0].densities.rows() > 0; }
};

Extremal to_extremal(StagedProgram& program, const PrimalDual& point, double cost);

/// The whole problem's parameters, each from the first segment that has it.
Vector parameters_of(const SegmentedProblem& problem, const Extremal& extremal);

} // namespace ocbench::transcription
