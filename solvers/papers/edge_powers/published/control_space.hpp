#pragma once

#include <vector>

#include <ocbench/trajectory.hpp>

namespace ocbench::edge_powers {

/// One control or parameter within an element of the space.
struct Component {
  int start = 0;
  int length = 0; ///< the mesh's nodes for a control, 1 for a parameter
  double lower = -infinity;
  double upper = infinity;
  double unit = 1; ///< the size of a change that counts as 1 in the inner product

  int end() const { return start + length; }
  bool is_control() const { return length > 1; }
};

/// The Hilbert space in which the methods work: controls that are linear between the nodes of an
/// equal mesh, and parameters, which count as constant functions. An element is a Vector with one
/// component after another. The space also holds the saturation function w of Section 4, and its
/// inner product is that of the interior, <wa, wb>.
///
/// A `derivative` holds the cost's partial derivatives by an element's entries.
class ControlSpace {
public:
  /// `units` has one for each control and then each parameter. The paper's are all 1, which is what
  /// none stands for.
  ControlSpace(const Problem& problem, const Vector& times, const Vector& units = {});

  int size() const { return static_cast<int>(saturation_.size()); }
  const std::vector<Component>& components() const { return components_; }
  double horizon() const { return horizon_; }
  /// The integral of each entry's basis function, in the units of the inner product.
  const Vector& weights() const { return weights_; }

  Vector element(const Trajectory& trajectory) const;
  void write(const Vector& element, Trajectory& trajectory) const;
  /// The largest entry, each over its unit.
  double size_in_units(const Vector& element) const;

  /// Eq. 1, truncated at the bounds.
  void truncated_step(const Vector& from, double step, const Vector& direction, Vector& to) const;
  /// Zeroes the entries of a direction that truncation would undo at once.
  void drop_blocked(const Vector& from, Vector& direction) const;

  /// Sets w to 0 where `point` is on a bound and to 1 elsewhere.
  void saturate(const Vector& point);
  const Vector& saturation() const { return saturation_; }
  /// Multiplies by w.
  void mask(Vector& element) const;

  /// The gradient g of Eq. 20. On the interior it is the element whose inner product with a change
  /// gives the cost's change; on a saturated stretch it is the mean of dH/du about each node.
  void gradient(const Vector& derivative, Vector& result) const;

  /// Eqs. 36 and 37, summed in advance for one factor: <wa, wb> is the plain sum of the entries of
  /// `a` times those of the `result` for `b`.
  void weigh(const Vector& element, Vector& result) const;

private:
  void interior_gradient(const Component& control, const Vector& derivative, Vector& result) const;

  std::vector<Component> components_;
  double horizon_;
  double interval_;
  Vector weights_;
  Vector saturation_;
  Vector inverse_pivots_; ///< of the interior's tridiagonal Gram matrix, and 0 where w is
};

/// The sum of the products of the entries, in four partial sums that the processor can overlap.
double sum_of_products(const double* a, const double* b, int size);
inline double sum_of_products(const Vector& a, const Vector& b) {
  return sum_of_products(a.data(), b.data(), static_cast<int>(a.size()));
}

} // namespace ocbench::edge_powers
