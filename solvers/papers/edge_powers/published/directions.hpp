#pragma once

#include <memory>
#include <optional>

#include "papers/edge_powers/published/step_rules.hpp"

namespace ocbench::edge_powers {

enum class Method { gradient, conjugate_1, conjugate_2, davidon, projected_gradient, broyden };

/// The update of H, if the method has that operator.
std::optional<Update> update_of(Method method);

/// The search directions of Section 2, changed for bounds as Section 4 lists.
class Directions {
public:
  /// Every `cycle`-th direction is the gradient's (the paper's q).
  Directions(const ControlSpace& space, Method method, Representation representation, int cycle,
             StepRules& rules);

  /// The direction at `current`, whose saturation function the space must hold. `previous` is where
  /// the last direction started.
  const Vector& next(const Estimate& current, const Estimate& previous);
  /// Makes the next direction the gradient's.
  void restart() { place_in_cycle_ = 0; }
  /// Whether the last direction was the gradient's.
  bool is_steepest() const { return steepest_; }

  /// Null for a method without one.
  const InverseHessian* inverse_hessian() const { return inverse_hessian_.get(); }

private:
  void take_differences(const Estimate& current, const Estimate& previous);
  double conjugate_factor();
  void conjugate_direction();
  void quasi_newton_direction();

  const ControlSpace& space_;
  StepRules& rules_;
  Method method_;
  int cycle_;
  int place_in_cycle_ = 0;
  bool steepest_ = true;
  std::unique_ptr<InverseHessian> inverse_hessian_;
  Vector gradient_;  ///< g
  Vector direction_; ///< d
  Vector step_;      ///< ws
  Vector change_;    ///< wy
  Vector work_;
  Vector weighed_;
};

} // namespace ocbench::edge_powers
