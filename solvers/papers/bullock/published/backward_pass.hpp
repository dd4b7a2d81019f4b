#pragma once

#include <optional>

#include "papers/bullock/published/adams.hpp"
#include "papers/bullock/published/sweeps.hpp"

namespace ocbench::bullock {

/// The control correction that a sweep leaves (6.13): du = offset + gain dx at each node up to
/// `open_loop_from`, and after it whatever follows from the costate relation there.
struct ControlLaw {
  ControlLaw(const Plant& plant, int steps);

  double weight = 0; ///< W
  int open_loop_from;
  Matrix offsets;
  Matrix gains; ///< each row holds a matrix of controls by states
  CostateRelation at_open_loop;
  CostateRelation at_start;
  /// If it is given rows, each receives P at its node, as far as the gains go.
  Matrix riccati;
};

/// The backward integration of Fig. 6.1.
class BackwardPass {
public:
  BackwardPass(Plant& plant, Case which);

  /// Integrates the costates (4.7) from (6.5). False if they are not finite.
  bool integrate_costates(Path& nominal);

  /// Whether psi_x had full rank (A1') at the end of the path last given.
  bool constraints_independent() const { return independent_; }

  /// Takes the terminal functions' derivatives at the end of a path, as `integrate_costates` does.
  void expand_end(Path& path);
  /// The multipliers that fit a final costate best (6.9), with the derivatives last taken.
  void fit_multipliers(const double* costate, Vector& multipliers) const;

  /// Fills in the law as far back as the sweep gets. Returns the node at which it met a conjugate
  /// point or an indefinite Huu + W, if it did.
  std::optional<int> sweep(const Path& nominal, double weight, ControlLaw& law);

private:
  std::optional<int> run(Sweep& sweep, const Path& nominal, ControlLaw& law);
  void store_law(int node, ControlLaw& law);

  Plant& plant_;
  EndExpansion end_;
  Matrix gram_;    ///< psi_x psi_x'
  Matrix inverse_; ///< (psi_x psi_x')^-1 psi_x
  bool independent_ = false;
  Accessory accessory_;
  CostateRelation relation_;
  std::unique_ptr<Sweep> sweep_;
  std::unique_ptr<Sweep> general_sweep_; ///< Case III, which applies where R is unbounded
  bool escaped_ = false;
  Adams costate_integrator_;
  Adams sweep_integrator_;
  Adams general_integrator_;
  Vector values_;
};

} // namespace ocbench::bullock
