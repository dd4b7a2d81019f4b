#include "papers/restoration/extensions/curvature_estimator.hpp"

#include <algorithm>
#include <cmath>

#include "papers/restoration/extensions/orthonormalisation.hpp"

namespace ocbench::restoration {
namespace {

/// A few steps show only part of the curvature, so the estimated fall that is left must be this
/// share of the allowed one, at so many iterates in a row. Stricter figures cost iterations.
constexpr double estimate_margin = 0.01;
constexpr int confirmations = 3;
/// On a plateau the cost falls by less than this share of the allowed fall over two checkpoints,
/// which are at least so many iterates apart. Stricter figures prolong runs on singular arcs.
constexpr double plateau_margin = 0.1;
constexpr int least_checkpoint_gap = 10;
/// A step that has less of its squared length along the constraints is mostly restoration, and its
/// change of the gradient says little about the curvature along them.
constexpr double least_tangential_share = 0.25;
/// How fast the step grows where the curvature is negative. Faster growth overshoots more.
constexpr double concave_growth = 4;
/// How much of the least curvature's memory lasts for one more step. More delays the end of a run
/// that has left a flat region; less forgets a flat direction that the steps seldom take.
constexpr double curvature_memory = 0.95;

} // namespace

CurvatureEstimator::CurvatureEstimator(const Run& run)
    : run_(run), last_values_(run.shooting.layout().free_size()), last_descent_(last_values_),
      last_step_(last_values_), gradient_change_(last_values_) {}

void CurvatureEstimator::observe() {
  const Nominal& nominal = run_.nominal;
  const Variation& descent = run_.solutions.descent();
  for (std::size_t i = 0; i < last_values_.size(); ++i) {
    last_step_[i] = nominal.values[i] - last_values_[i];
    gradient_change_[i] = last_descent_[i] - descent.change[i];
    last_values_[i] = nominal.values[i];
    last_descent_[i] = descent.change[i];
  }
  if (++observations_ > 1) {
    measure_curvature();
  }
  optimality_error_ = run_.solutions.optimality_error();
  trust_radius_ = std::max(1.0, std::sqrt(run_.norms.squared(nominal.values)));
  natural_step_ = std::min(natural_step_, trust_radius_ / std::sqrt(optimality_error_));

  const double cost = augmented_cost(nominal, descent.multipliers);
  allowed_fall_ = run_.allowed_cost_error();
  watch_for_plateau(cost);

  const double fall_left =
      convex_ ? optimality_error_ * inverse_least_curvature_ / allowed_fall_ : infinity;
  low_estimates_ = fall_left <= estimate_margin ? low_estimates_ + 1 : 0;
  if (fall_left <= std::pow(estimate_margin, confirmations)) {
    low_estimates_ = confirmations;
  }
}

void CurvatureEstimator::reset() {
  observations_ = 0;
  has_secant_ = convex_ = on_plateau_ = false;
  inverse_least_curvature_ = 0;
  next_checkpoint_ = 1;
  checkpoint_costs_[0] = checkpoint_costs_[1] = infinity;
}

void CurvatureEstimator::measure_curvature() {
  const double whole = run_.norms.squared(last_step_);
  project(run_.solutions.basis(), run_.norms, last_step_);
  const double along = run_.norms.squared(last_step_);
  has_secant_ = false;
  if (along <= least_tangential_share * whole) {
    return;
  }
  const double secant_product = run_.norms.inner(last_step_, gradient_change_);
  convex_ = secant_product > 0;
  if (!convex_) {
    natural_step_ *= concave_growth;
    return;
  }
  has_secant_ = true;
  natural_step_ = secant_product / run_.norms.squared(gradient_change_);
  inverse_least_curvature_ =
      std::max(curvature_memory * inverse_least_curvature_, along / secant_product);
}

/// Where the curvature has no positive lower bound, as on a singular arc, the cost falls like a
/// power of the steps taken, and what is left is less than its fall over the later half of them.
void CurvatureEstimator::watch_for_plateau(double cost) {
  if (observations_ < next_checkpoint_) {
    return;
  }
  on_plateau_ = std::abs(checkpoint_costs_[0] - cost) <= plateau_margin * allowed_fall_;
  checkpoint_costs_[0] = checkpoint_costs_[1];
  checkpoint_costs_[1] = cost;
  next_checkpoint_ += std::max(least_checkpoint_gap, observations_ / 3);
}

bool CurvatureEstimator::converged() const {
  return optimality_error_ == 0 || low_estimates_ >= confirmations ||
         (on_plateau_ && optimality_error_ * natural_step_ <= estimate_margin * allowed_fall_);
}

bool CurvatureEstimator::nearly_converged() const {
  return optimality_error_ * (inverse_least_curvature_ > 0 ? inverse_least_curvature_ : 1) <=
         allowed_fall_;
}

} // namespace ocbench::restoration
