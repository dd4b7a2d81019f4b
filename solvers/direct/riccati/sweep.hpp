#pragma once

#include "direct/riccati/junction.hpp"

namespace ocbench::riccati {

using transcription::StagedProgram;

/// Two solves may go together, and share their work: a prediction needs no costates, and its
/// correction has the same defects.
enum class Purpose { step, prediction, correction };

/// Solves a staged program's Newton system by a Riccati recursion through its segments in turn, in
/// time and memory linear in the steps and the segments. With the program's derivatives (H of the
/// Lagrangian, A of the defects, J of the other rows), it finds the d that minimises
///
///     d'(H + diag(diagonal) + J' diag(weights) J) d / 2 + gradient'd   with   A d + defects = 0.
///
/// Only construction allocates, and the first factorisation without exact defects.
class Sweep {
public:
  /// Which loops do the work. Tests and benchmarks ask for the last two.
  enum class Kernels { fastest, blocked, portable };

  explicit Sweep(const StagedProgram& program, Kernels kernels = Kernels::fastest);
  Sweep(const Sweep&) = delete;
  Sweep& operator=(const Sweep&) = delete;

  /// Solves each linearised defect for its state; to be called after the derivatives change. False
  /// if one cannot be solved for it.
  bool condense();

  /// Adds weight/2 times the integral of the squared slope of each scaled control's step.
  void set_smoothing(double weight);

  /// False if the minimum does not exist, which is when the Newton system has the wrong inertia.
  /// Without `exact_defects`, A counts as part of J and has weights too; no condensing is needed.
  bool factorise(const double* diagonal, const double* weights, bool exact_defects);

  /// With exact defects it also writes their multipliers, unless this is a prediction.
  void solve(const double* gradient, const double* defects, double* step, double* multipliers,
             Purpose purpose = Purpose::step);

  /// Whether the last factorisation took these rows by their weights.
  bool is_weighted(const transcription::Series& rows) const {
    return !rows.defects || !exact_defects_;
  }

  /// gradient += J' values, over the weighted rows.
  void add_transposed(const double* values, double* gradient) const;
  /// values = J step, over the weighted rows.
  void multiply(const double* step, double* values) const;

private:
  std::unique_ptr<Recursion> make_recursion(SweepData& data, bool exact_defects) const;
  Recursion& recursion(std::size_t segment) const {
    return *(exact_defects_ ? exact_ : weighted_)[segment];
  }
  int first_weighted_row(const Part& part) const { return exact_defects_ ? part.defects : 0; }
  template <typename Visit>
  void for_each_entry(const Visit& visit) const;

  const StagedProgram& program_;
  std::vector<SweepData> data_;
  std::vector<Junction> junctions_;
  std::vector<std::unique_ptr<Recursion>> exact_;
  std::vector<std::unique_ptr<Recursion>> weighted_;
  Kernels kernels_;
  bool exact_defects_ = true;
};

} // namespace ocbench::riccati
