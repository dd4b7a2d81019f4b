#include "papers/restoration/gauge.hpp"

#include <algorithm>
#include <cmath>

namespace ocbench::restoration {
namespace {

/// A few steps show only part of the curvature, so an estimate must be this far within tolerance.
constexpr double estimate_margin = 0.01;
constexpr double plateau_margin = 0.1;
constexpr int least_checkpoint_gap = 10;
constexpr int confirmations = 3;

} // namespace

Gauge::Gauge(const Layout& layout, const Norms& norms, double tolerance, double cost_scale)
    : norms_(norms), tolerance_(tolerance), cost_scale_(cost_scale),
      last_values_(layout.free_size()), last_descent_(layout.free_size()),
      last_step_(layout.free_size()), gradient_change_(layout.free_size()) {}

void Gauge::observe(const Nominal& nominal, const ParticularSolutions& solutions) {
  const Variation& descent = solutions.descent();
  for (std::size_t i = 0; i < last_values_.size(); ++i) {
    last_step_[i] = nominal.values[i] - last_values_[i];
    gradient_change_[i] = last_descent_[i] - descent.change[i];
    last_values_[i] = nominal.values[i];
    last_descent_[i] = descent.change[i];
  }
  if (++observations_ > 1) {
    measure_curvature(solutions);
  }
  optimality_error_ = solutions.optimality_error();
  reach_ = std::max(1.0, std::sqrt(norms_.squared(nominal.values)));
  natural_step_ = std::min(natural_step_, reach_ / std::sqrt(optimality_error_));

  const double cost = augmented_cost(nominal, descent.multipliers);
  allowed_fall_ = tolerance_ * std::max(cost_scale_, std::abs(nominal.cost));
  watch_for_plateau(cost);

  const double fall_left = convex_ ? optimality_error_ * flattest_step_ / allowed_fall_ : infinity;
  low_estimates_ = fall_left <= estimate_margin ? low_estimates_ + 1 : 0;
  if (fall_left <= std::pow(estimate_margin, confirmations)) {
    low_estimates_ = confirmations;
  }
}

void Gauge::forget() {
  observations_ = 0;
  has_secant_ = convex_ = on_plateau_ = false;
  flattest_step_ = 0;
  next_checkpoint_ = 1;
  checkpoint_costs_[0] = checkpoint_costs_[1] = infinity;
}

void Gauge::measure_curvature(const ParticularSolutions& solutions) {
  const double whole = norms_.squared(last_step_);
  solutions.project(last_step_);
  const double along = norms_.squared(last_step_);
  has_secant_ = false;
  if (along <= 0.25 * whole) {
    return; // the step was mostly restoration
  }
  const double bend = norms_.inner(last_step_, gradient_change_);
  convex_ = bend > 0;
  if (!convex_) {
    natural_step_ *= 4;
    return;
  }
  has_secant_ = true;
  natural_step_ = bend / norms_.squared(gradient_change_);
  flattest_step_ = std::max(0.95 * flattest_step_, along / bend);
}

/// Where the curvature has no positive lower bound, as on a singular arc, the cost falls like a
/// power of the steps taken, and what is left is less than its fall over the later half of them.
void Gauge::watch_for_plateau(double cost) {
  if (observations_ < next_checkpoint_) {
    return;
  }
  on_plateau_ = std::abs(checkpoint_costs_[0] - cost) <= plateau_margin * allowed_fall_;
  checkpoint_costs_[0] = checkpoint_costs_[1];
  checkpoint_costs_[1] = cost;
  next_checkpoint_ += std::max(least_checkpoint_gap, observations_ / 3);
}

bool Gauge::settled() const {
  return optimality_error_ == 0 || low_estimates_ >= confirmations ||
         (on_plateau_ && optimality_error_ * natural_step_ <= estimate_margin * allowed_fall_);
}

bool Gauge::near_enough() const {
  return optimality_error_ * (flattest_step_ > 0 ? flattest_step_ : 1) <= allowed_fall_;
}

} // namespace ocbench::restoration
