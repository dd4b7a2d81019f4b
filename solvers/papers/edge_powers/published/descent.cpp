#include "papers/edge_powers/published/descent.hpp"

#include <algorithm>
#include <cmath>

#include "numerics/dense.hpp"
#include "numerics/line_search.hpp"

namespace ocbench::edge_powers {

Descent::Descent(Model& model, ControlSpace& space, const Trajectory& start,
                 const DescentSettings& settings, StepRules& rules)
    : space_(space), rules_(rules), accurate_search_(settings.accurate_search),
      functional_(model, start),
      directions_(space, settings.method, settings.representation, settings.cycle, rules),
      current_{space.element(start), 0, Vector(space.size())}, previous_(current_),
      trial_(space.size()) {
  current_.cost = functional_.cost(current_.point);
}

bool Descent::differentiate() {
  functional_.differentiate(current_.derivative);
  return std::isfinite(max_norm(current_.derivative));
}

// A search that finds no decrease leaves s = y = 0, so nothing could change before the next
// restart.
bool Descent::take_step() {
  space_.saturate(rules_.point_to_saturate(current_));
  while (!search_along(directions_.next(current_, previous_))) {
    if (directions_.is_steepest()) {
      return false;
    }
    directions_.restart();
  }
  return true;
}

// Eq. 1, with each trial truncated before its cost is found (Section 4, rule (i)).
bool Descent::search_along(const Vector& direction) {
  const double slope = sum_of_products(current_.derivative, direction);
  if (!(slope < 0)) {
    return false;
  }
  double last_tried = 0;
  const auto cost_at = [&](double step) {
    last_tried = step;
    space_.truncated_step(current_.point, step, direction, trial_);
    return functional_.cost(trial_);
  };
  double& last_step = directions_.is_steepest() ? last_gradient_step_ : last_other_step_;
  const Ray ray{current_.cost, slope, first_trial(last_step, slope, direction)};
  LinePoint best =
      accurate_search_ ? accurate_search(cost_at, ray) : quadratic_fit_search(cost_at, ray);
  if (best.step == 0) {
    return false;
  }
  last_step = best.step;
  if (const double step = rules_.step_length(best.step); step != best.step) {
    if (const double cost = cost_at(step); cost < current_.cost) {
      best = {step, cost};
    }
  }
  if (last_tried != best.step) {
    cost_at(best.step);
  }
  std::swap(previous_, current_);
  std::swap(current_.point, trial_);
  current_.cost = best.value;
  return true;
}

// The paper does not say where its search starts. This is the last step of the same kind, or else
// one that moves no variable by more than a tenth of its unit. It is long enough for the change in
// the cost to stand clear of round-off.
double Descent::first_trial(double last_step, double slope, const Vector& direction) const {
  const double step = last_step > 0 ? last_step : 0.1 / space_.size_in_units(direction);
  return std::max(step, 1e-12 * std::abs(current_.cost) / -slope);
}

void Descent::write(Trajectory& trajectory) {
  functional_.cost(current_.point); // A failed search has left the states of another point.
  functional_.write(trajectory);
  space_.write(current_.point, trajectory);
}

} // namespace ocbench::edge_powers
