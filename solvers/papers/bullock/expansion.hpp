#pragma once

#include "papers/bullock/plant.hpp"

namespace ocbench::bullock {

/// The accessory problem of a path's Runge-Kutta steps: their exact derivatives, and the second
/// derivatives of each step's Hamiltonian. A step's variables, the columns, are the states at its
/// start and, if asked for, the controls at its start and at its end.
class Expansion {
public:
  Expansion(Plant& plant, int most_steps, bool with_controls);

  /// Also writes the path's costates, for its multipliers. False if anything is not finite.
  bool expand(Path& path);

  /// Puts the sum of the squared deviations of the states, with these weights, in the cost's place.
  void track(const Path& path, const Vector& weights);

  /// Of the states at the step's end.
  View transition(int step) const { return view(jacobians_[step], n_, columns_); }
  const double* cost_gradient(int step) const { return jacobians_[step] + n_ * columns_; }
  View hessian(int step) const { return view(hessians_[step], columns_, columns_); }
  const EndExpansion& end() const { return end_; }

private:
  struct Stage {
    double time = 0;
    Vector point;       ///< states, then controls
    Matrix sensitivity; ///< of the point to the step's variables
    Matrix jacobian;
  };

  void differentiate(const Path& path, int step);
  void differentiate_twice(Path& path, int step);
  Point point(const Stage& stage) const;

  Model& model_;
  int n_;
  int m_;
  int columns_;
  EndExpansion end_;
  Matrix jacobians_;
  Matrix hessians_;
  std::vector<Stage> stages_;
  Vector rates_;
  Matrix rate_sensitivity_;
  Vector weights_;
  Vector carried_;
  Matrix stage_hessian_;
  Matrix product_;
};

} // namespace ocbench::bullock
