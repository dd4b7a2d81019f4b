#pragma once

#include "reformulation/reformulation.hpp"

namespace ocbench {

/// The controls in which the rates and the running cost are affine, so that Huu is singular.
std::vector<int> linear_controls(const Problem& problem);

/// A square of the distance from the last answer's controls, which makes Huu invertible. Its weight
/// falls from one subproblem to the next, and at a fixed point the term is zero.
class ProximalTerm {
public:
  ProximalTerm(const Problem& problem, std::vector<int> controls, double cost_size);

  void add_to(Problem& subproblem) const;

  /// Moves the centre to an answer. Returns a bound on the cost that the term's pull may have kept
  /// that answer from gaining.
  double update(const Trajectory& answer);

private:
  std::vector<int> controls_;
  Vector sizes_;
  Trajectory last_;
  double weight_;
  double least_weight_;
};

} // namespace ocbench
