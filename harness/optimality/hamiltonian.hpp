#pragma once

#include <optional>

#include "optimality/subject.hpp"

namespace ocbench::optimality {

/// H = L + costates'f + densities'g for one phase, with the algebraic variables eliminated to first
/// order. Its `state` symbols are the states, then the costates, then the densities.
struct Hamiltonian {
  Hamiltonian(const Subject& subject, int phase);

  int width() const { return 2 * states + static_cast<int>(constraints.size()); }

  int states;
  std::vector<StageConstraint> constraints;
  Expression constraint_term; ///< densities'g
  Expression value;
};

/// Finds by how much H exceeds its least value over the controls at one instant.
class HamiltonianMinimiser {
public:
  struct Instant {
    referee::Interval interval; ///< its controls are those to be compared with
    double offset = 0;
    const double* values = nullptr; ///< of the Hamiltonian's `state` symbols
  };

  HamiltonianMinimiser(const Subject& subject, int phase, const Hamiltonian& hamiltonian);

  /// Descends from the instant's controls. That finds the least value if H is convex in them.
  double nearby_excess(const Instant& instant);
  /// The further fall that a search of the controls' whole range finds. Call it after the above.
  double further_excess(const Instant& instant);

  /// The best controls that the last call found.
  const Vector& best() const { return best_; }
  /// Whether they lie where the search had to stop, in a direction with no bound.
  bool ran_off() const;
  /// Whether every descent so far ended at a true minimum of a convex H.
  bool exact() const { return exact_; }

private:
  void set_range(const Instant& instant, double reach);
  double evaluate(const Instant& instant, const Vector& controls);
  double slope(int k) const { return outputs_[1 + k]; }
  double curvature(int k, int j) const {
    return outputs_[1 + count_ + (coupled_ ? k * count_ + j : k)];
  }
  bool descend(const Instant& instant, double& value);
  bool descend_separately(const Instant& instant, double& value);
  bool descend_by_newton(const Instant& instant, double& value);
  double newton_step(double damping);

  const Problem& problem_;
  std::vector<int> controls_; ///< those that are free to be chosen
  int count_ = 0;
  Vector distances_;
  bool convex_;
  bool coupled_ = false; ///< one control's slope depends on another control
  bool affine_ = true;
  double negligible_;
  double size_of_h_;
  std::optional<referee::Evaluator> derivatives_;
  Vector outputs_;
  Vector low_;
  Vector high_;
  Vector best_;
  Vector trial_;
  Vector step_;
  Matrix brackets_;
  Matrix system_;
  double least_ = 0;
  bool exact_ = true;
};

} // namespace ocbench::optimality
