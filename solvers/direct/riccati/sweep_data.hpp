#pragma once

#include "direct/transcription/staged_program.hpp"

namespace ocbench::riccati {

using transcription::MeshedSegment;
using transcription::Part;

/// What the kernels work on in one segment.
struct SweepData {
  const MeshedSegment& segment;
  /// For each interval: the next states as a function of the other variables; the factors; and what
  /// the backward pass of a solve leaves for the forward one.
  Matrix transitions;
  Matrix factors;
  Matrix offsets;
  Vector smoothing; ///< for each control, the weight of its step's squared slope in time
  /// Each is in a node's (x, u, p). A kernel finds it for the node at which its pass begins, and
  /// leaves it for the node at which it ends. The first is the lower triangle of the cost to go;
  /// the second is that cost's slope in a backward pass, and the step in a forward one.
  Matrix cost_to_go;
  Vector carried;
  Vector scratch;        ///< for the kernels whose sizes are not fixed
  int bezier_points = 0; ///< they are the first of the inner controls
  bool smooths = false;
};

/// One instance of the recursion's loops. The arrays are those of the whole program.
struct SweepKernels {
  bool (*condense)(SweepData&);
  bool (*factorise)(SweepData&, const double* diagonal, const double* weights);
  void (*backward)(SweepData&, const double* gradient, const double* defects);
  void (*forward)(SweepData&, double* step, double* multipliers);
};

/// Kernels with their sizes fixed at compile time, if there are any for these sizes.
std::optional<SweepKernels> fixed_kernels(int states, int controls, int parameters);
/// Kernels for any sizes. Without `exact_defects` they treat the defects as they do the other rows.
SweepKernels general_kernels(bool exact_defects);

/// Adds a part's weighted rows, from `first_row` on, to a lower triangle.
void add_rows(const Part& part, int place, int first_row, const double* weights, double* matrix,
              int stride);
/// Adds a part's Hessian, and its weighted rows from `first_row` on.
void add_curvature(const Part& part, int place, const double* weights, double* matrix, int stride,
                   int first_row = 0);

} // namespace ocbench::riccati
