#pragma once

#include "papers/edge_powers/published/cost_functional.hpp"
#include "papers/edge_powers/published/directions.hpp"

namespace ocbench::edge_powers {

/// The paper's q.
inline constexpr int published_cycle = 6;

struct DescentSettings {
  Method method = Method::broyden;
  Representation representation = Representation::dyadic;
  int cycle = published_cycle;
  bool accurate_search = false;
};

/// The loop of Figs. 1 to 3, one pass at a time. Only its construction allocates.
class Descent {
public:
  /// Integrates the states under the controls and the parameters of `start`.
  Descent(Model& model, ControlSpace& space, const Trajectory& start,
          const DescentSettings& settings, StepRules& rules);

  /// Integrates the costates for the gradient (Eqs. 19 and 20). False if it is not finite.
  bool differentiate();
  /// Chooses a direction and searches along it. False if not even the gradient lowers the cost.
  bool take_step();

  const Estimate& current() const { return current_; }
  const Estimate& previous() const { return previous_; }
  /// Null for a method without one.
  const InverseHessian* inverse_hessian() const { return directions_.inverse_hessian(); }
  /// Writes the current controls and parameters, with their states and costates.
  void write(Trajectory& trajectory);

private:
  bool search_along(const Vector& direction);
  double first_trial(double last_step, double slope, const Vector& direction) const;

  ControlSpace& space_;
  StepRules& rules_;
  bool accurate_search_;
  CostFunctional functional_;
  Directions directions_;
  Estimate current_;
  Estimate previous_;
  Vector trial_;
  double last_gradient_step_ = 0;
  double last_other_step_ = 0;
};

} // namespace ocbench::edge_powers
