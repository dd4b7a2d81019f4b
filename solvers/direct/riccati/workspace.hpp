#pragma once

#include <algorithm>

#include "direct/riccati/newton_system.hpp"

namespace ocbench::riccati {

/// All that the iterations and the restoration phase work on. Only construction allocates.
struct Workspace {
  explicit Workspace(StagedProgram& program);

  /// Puts `trial` a length along a step, and evaluates it. False if something there is not finite.
  bool try_step(const Step& along, double length, bool with_cost = true);
  /// Makes the trial state the current one.
  void accept(double dual_length, double mu);
  /// Finds `step` towards the central path at mu, after a factorisation.
  void solve(double mu, Purpose purpose = Purpose::step);
  /// The same with other residuals.
  void solve_for(double mu, const Vector& residuals, Step& result);
  /// The first-order change in the Lagrangian if each variable moved by its scale.
  double dual_error(double mu);
  /// The slope along `step` of the Lagrangian and the barrier.
  double slope(double mu) const;

  SlackForm form;
  Barrier barrier;
  NewtonSystem system;
  Candidate current;
  Candidate trial;
  Step step;
  Vector gradient;
};

/// The share of the way to a bound that a step may go (Wächter and Biegler, eq. 8).
inline double boundary_fraction(double mu) { return 1 - std::clamp(mu, 1e-6, 1e-2); }

} // namespace ocbench::riccati
