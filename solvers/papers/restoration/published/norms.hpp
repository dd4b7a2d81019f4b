#pragma once

#include "papers/restoration/published/nominal.hpp"

namespace ocbench::restoration {

/// The papers' two measures: the size of a change of the controls and parameters, and the error in
/// the constraints.
class Norms {
public:
  /// As in the papers, every variable counts in the problem's own units.
  explicit Norms(const Layout& layout);

  /// The integral of B'B, plus C'C, as an inner product: Kao's (19) and Miele's (24).
  double inner(const Vector& a, const Vector& b) const;
  double squared(const Vector& change) const { return inner(change, change); }
  /// P: Kao's (4) and Miele's (12). It is infinite if the nominal functions are not finite.
  double constraint_error(const Nominal& nominal) const;

  const Layout& layout() const { return layout_; }
  /// The trapezoidal rule's weight at a node.
  double quadrature(int node) const;

  /// The weight in `inner` of each control at each node, and of each parameter.
  Vector change_weights;
  /// The units in which P counts each state's defects and each terminal residual.
  Vector state_units;
  Vector terminal_units;

private:
  Layout layout_;
};

} // namespace ocbench::restoration
