#pragma once

#include "optimality/hamiltonian.hpp"

namespace ocbench::optimality {

/// The costates' equations for the referee's integrator, in minus the time. All that they need of
/// the replay enters as controls that are linear over an interval, the states as the parts of a
/// cubic: line + fraction * (1 - fraction) * bulge.
struct CostateEquations {
  CostateEquations(const Subject& subject, int phase, const Hamiltonian& hamiltonian);

  /// Where each group starts among the inputs, after the phase's own controls.
  int line;
  int bulge;
  int densities;
  int fraction;
  /// For the phase's start and then its end: how far this time moves with it, and that weight's
  /// rate.
  int stretches;
  int inputs; ///< and after them the controls once more

  /// The same among the unknowns, after the costates.
  int parameters;
  int slack;
  int boundaries;

  std::vector<Symbol> variables; ///< the states and then the parameters
  Problem problem;
  std::vector<Expression> rates;
  Vector floors; ///< for the choice of steps
  /// The costates are those of the controls that minimise H, as a bound on the cost needs.
  bool gives_bound = true;
};

} // namespace ocbench::optimality
