#pragma once

#include "direct/riccati/recursion.hpp"

namespace ocbench::riccati {

/// The stage of the Riccati recursion at a segment's start. It carries the cost to go from that
/// segment's first node back to the last node of the segment before.
///
/// Its variables are ordered (those of that last node, the linked ones, the rest). The rest are
/// eliminated by Cholesky steps, and the linked ones by the linearised links. Before the first
/// segment there is no node and no link, so the whole cost to go is minimised.
class Junction {
public:
  /// `before` is null for the first segment. Both must outlive this.
  Junction(SweepData& own, SweepData* before);

  /// As Sweep::factorise.
  bool factorise(const double* weights, bool exact_defects);
  void backward(const double* defects);
  void forward(double* multipliers);

private:
  /// The derivative of a link's value by a variable of the node before.
  double slope(int link, int column) const;
  /// The curvature of the cost to go in two linked variables, once the rest are eliminated.
  double curvature(int first, int second) const;

  SweepData& own_;
  SweepData* before_;
  const Part& links_;
  int earlier_; ///< the number of variables of the node before
  int linked_;
  int size_;
  int first_eliminated_ = 0;
  std::vector<int> places_; ///< of the segment's first variables among the junction's
  Matrix matrix_;
  Matrix factor_;
  Vector slopes_;
  Vector values_;
  Vector residuals_; ///< of the links
  Vector product_;
};

} // namespace ocbench::riccati
