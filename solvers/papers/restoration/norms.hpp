#pragma once

#include "papers/restoration/shooting.hpp"

namespace ocbench::restoration {

/// The papers' two measures: the size of a change of the controls and parameters, and the error in
/// the constraints. As in the papers, every variable counts in its own units until it is scaled.
class Norms {
public:
  explicit Norms(const Layout& layout);

  /// From now on each control and parameter counts relative to its size in `nominal`.
  void scale_changes(const Problem& problem, const Nominal& nominal);
  /// Makes the steepest descent move one control or parameter so many times faster.
  void hasten(int variable, double factor);
  /// From now on each residual counts relative to the sizes of the variables in it.
  void scale_errors(const Problem& problem, Shooting& shooting, const Nominal& nominal);

  /// The integral of B'B, plus C'C, as an inner product: Kao's (19) and Miele's (24).
  double inner(const Vector& a, const Vector& b) const;
  double squared(const Vector& change) const { return inner(change, change); }
  /// The weight in `inner` of each control at each node, and of each parameter.
  const Vector& weights() const { return weights_; }
  /// The trapezoidal rule's weight at a node.
  double quadrature(int node) const;

  /// P: Kao's (4) and Miele's (12). It is infinite if the nominal functions are not finite.
  double constraint_error(const Nominal& nominal) const;

private:
  Layout layout_;
  Vector weights_;
  Vector state_sizes_;
  Vector terminal_sizes_;
  Matrix terminal_jacobian_;
};

} // namespace ocbench::restoration
