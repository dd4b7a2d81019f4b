#include "papers/edge_powers/published/directions.hpp"

namespace ocbench::edge_powers {

std::optional<Update> update_of(Method method) {
  switch (method) {
  case Method::davidon:
    return Update::davidon;
  case Method::projected_gradient:
    return Update::projected_gradient;
  case Method::broyden:
    return Update::broyden;
  default:
    return {};
  }
}

Directions::Directions(const ControlSpace& space, Method method, Representation representation,
                       int cycle, StepRules& rules)
    : space_(space), rules_(rules), method_(method), cycle_(method == Method::gradient ? 1 : cycle),
      gradient_(space.size()), direction_(space.size()), step_(space.size()), change_(space.size()),
      work_(space.size()), weighed_(space.size()) {
  if (const auto update = update_of(method)) {
    inverse_hessian_ = make_inverse_hessian(space, *update, representation, cycle - 1);
  }
}

/// Eqs. 6 and 7. The paper leaves s unmasked as being zero on the bounds already, but it is not at
/// a node that has just reached one.
void Directions::take_differences(const Estimate& current, const Estimate& previous) {
  for (int i = 0; i < space_.size(); ++i) {
    step_[i] = current.point[i] - previous.point[i];
    work_[i] = current.derivative[i] - previous.derivative[i];
  }
  space_.gradient(work_, change_);
  space_.mask(step_);
  space_.mask(change_);
}

/// beta: Eq. 3 (Fletcher and Reeves) or Eq. 4 (Polak and Ribiere).
double Directions::conjugate_factor() {
  for (int i = 0; i < space_.size(); ++i) {
    work_[i] = gradient_[i] - change_[i];
  }
  space_.weigh(work_, weighed_);
  const double previous_square = sum_of_products(work_, weighed_);
  space_.weigh(gradient_, weighed_);
  const double product =
      sum_of_products(method_ == Method::conjugate_1 ? gradient_ : change_, weighed_);
  return previous_square > 0 ? product / previous_square : 0; // 0 if every node is saturated
}

/// Eq. 2.
void Directions::conjugate_direction() {
  const double factor = conjugate_factor();
  for (int i = 0; i < space_.size(); ++i) {
    direction_[i] = factor * direction_[i] - gradient_[i];
  }
}

/// Eq. 5.
void Directions::quasi_newton_direction() {
  const Denominators denominators = inverse_hessian_->prepare_update(step_, change_);
  if (rules_.accepts_update(denominators)) {
    inverse_hessian_->update(step_, denominators);
  }
  inverse_hessian_->apply(gradient_, work_);
  for (int i = 0; i < space_.size(); ++i) {
    direction_[i] = -work_[i];
  }
}

const Vector& Directions::next(const Estimate& current, const Estimate& previous) {
  space_.gradient(current.derivative, gradient_);
  steepest_ = place_in_cycle_ == 0;
  place_in_cycle_ = (place_in_cycle_ + 1) % cycle_;
  if (!steepest_) {
    take_differences(current, previous);
    if (inverse_hessian_) {
      quasi_newton_direction();
    } else {
      conjugate_direction();
    }
  } else if (inverse_hessian_) {
    inverse_hessian_->reset();
  }
  // Section 4, rule (iv): following the gradient is what lets a control leave its bound.
  for (int i = 0; i < space_.size(); ++i) {
    if (steepest_ || space_.saturation()[i] == 0) {
      direction_[i] = -gradient_[i];
    }
  }
  space_.drop_blocked(current.point, direction_);
  return direction_;
}

} // namespace ocbench::edge_powers
