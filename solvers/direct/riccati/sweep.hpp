#pragma once

#include "direct/transcription/staged_program.hpp"

namespace ocbench::riccati {

using transcription::StagedProgram;

/// What the kernels work on.
struct SweepData {
  const StagedProgram& program;
  /// For each interval: the next states as a function of the other variables; the factors; and what
  /// the backward pass of a solve leaves for the forward one.
  Matrix transitions;
  Matrix factors;
  Matrix offsets;
  Vector smoothing;    ///< for each control, the weight of its step's squared slope in time
  Vector first_factor; ///< of the first node and the parameters
  Vector scratch;      ///< for the kernels whose sizes are not fixed
};

/// One instance of the recursion's loops.
struct SweepKernels {
  bool (*condense)(SweepData&);
  bool (*factorise)(SweepData&, const double* diagonal, const double* weights);
  void (*solve)(SweepData&, const double* gradient, const double* defects, double* step,
                double* multipliers);
};

/// Kernels with their sizes fixed at compile time, if there are any for these sizes.
std::optional<SweepKernels> fixed_kernels(int states, int controls, int parameters);
/// Kernels for any sizes. Without `exact_defects` they treat the defects as they do the other rows.
SweepKernels general_kernels(bool exact_defects);

/// Solves a staged program's Newton system by a Riccati recursion, in time and memory linear in the
/// steps. With the program's derivatives (H of the Lagrangian, A of the defects, J of the other
/// rows), it finds the d that minimises
///
///     d'(H + diag(diagonal) + J' diag(weights) J) d / 2 + gradient'd   with   A d + defects = 0.
///
/// Only construction allocates.
class Sweep {
public:
  explicit Sweep(const StagedProgram& program, bool allow_fixed_sizes = true);

  /// Solves each linearised defect for its next state; to be called after the derivatives change.
  /// False if one cannot be solved for it.
  bool condense() { return exact_.condense(data_); }

  /// For each control, a weight w that adds w/2 times the integral of its step's squared slope.
  Vector& smoothing() { return data_.smoothing; }

  /// False if the minimum does not exist, which is when the Newton system has the wrong inertia.
  /// Without `exact_defects`, A counts as part of J and has weights too; no condensing is needed.
  bool factorise(const double* diagonal, const double* weights, bool exact_defects) {
    exact_defects_ = exact_defects;
    return kernels().factorise(data_, diagonal, weights);
  }

  /// With exact defects it also writes their multipliers.
  void solve(const double* gradient, const double* defects, double* step, double* multipliers) {
    kernels().solve(data_, gradient, defects, step, multipliers);
  }

  /// The first row that the last factorisation took by its weight.
  int first_weighted_row() const { return exact_defects_ ? data_.program.defect_count() : 0; }

  /// gradient += J' values, over the weighted rows.
  void add_transposed(const double* values, double* gradient) const;
  /// values = J step, over the weighted rows.
  void multiply(const double* step, double* values) const;

private:
  const SweepKernels& kernels() const { return exact_defects_ ? exact_ : weighted_; }
  template <typename Visit>
  void for_each_entry(const Visit& visit) const;

  SweepData data_;
  SweepKernels exact_;
  SweepKernels weighted_;
  bool exact_defects_ = true;
};

} // namespace ocbench::riccati
