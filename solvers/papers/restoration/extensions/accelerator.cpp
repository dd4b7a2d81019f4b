#include "papers/restoration/extensions/accelerator.hpp"

#include <algorithm>
#include <cmath>

#include "papers/restoration/extensions/orthonormalisation.hpp"
#include "papers/restoration/published/step_search.hpp"

namespace ocbench::restoration {
namespace {

/// How often an extrapolation that cannot be restored is halved. Each try costs a few integrations.
constexpr int most_shortenings = 10;
/// How fast the distance that is expected to restore grows back. Faster growth wastes more tries.
constexpr double distance_growth = 1.5;

} // namespace

Accelerator::Accelerator(Run& run, const CurvatureEstimator& curvature)
    : run_(run), curvature_(curvature), chord_(run), restoration_(run.shooting.layout()),
      direction_(run.nominal.values), origin_(run.nominal), trial_(run.nominal),
      best_(run.nominal) {}

/// Forms the direction, and returns the size of the paper's step along the descent.
double Accelerator::combine_steps(const Nominal& stepped) {
  const Norms& norms = run_.norms;
  const int free_size = run_.shooting.layout().free_size();
  for (int i = 0; i < free_size; ++i) {
    direction_[i] = stepped.values[i] - run_.nominal.values[i];
  }
  project(run_.solutions.basis(), norms, direction_);
  const double length =
      norms.inner(direction_, run_.solutions.descent().change) / run_.solutions.optimality_error();
  if (curvature_.has_secant()) {
    const double momentum = -norms.inner(direction_, curvature_.gradient_change()) /
                            norms.inner(curvature_.last_step(), curvature_.gradient_change());
    add_scaled(direction_.data(), std::max(0.0, momentum), curvature_.last_step().data(),
               free_size);
  }
  run_.solutions.sweep_forward(direction_);
  return length;
}

/// Minimises J along the direction, from the nominal restored to first order, into `best_`.
double Accelerator::search(double first, double longest) {
  origin_ = run_.nominal;
  if (!run_.feasible(origin_)) {
    run_.solutions.restore(origin_.residuals, restoration_);
    run_.move(origin_, 1, restoration_.change, origin_);
  }
  const double slope = -run_.norms.inner(direction_, run_.solutions.descent().change);
  StepSearch search(restored_cost(run_, origin_), slope, first, longest, {});
  while (search.running()) {
    run_.move(origin_, search.step(), direction_, trial_);
    if (search.improves(restored_cost(run_, trial_))) {
      std::swap(trial_, best_);
    }
  }
  return search.best_step();
}

bool Accelerator::extrapolate(Nominal& stepped) {
  const double length = combine_steps(stepped);
  if (!(length > 0)) {
    return false;
  }
  const double norm = std::sqrt(run_.norms.squared(direction_));
  restorable_distance_ = std::min(restorable_distance_, curvature_.trust_radius());
  double step = search(last_length_ > 0 ? last_length_ / length : 1, restorable_distance_ / norm);
  const double to_beat = restored_cost(run_, stepped);
  bool replaced = false;
  for (int i = 0; i < most_shortenings && step > 0 && restored_cost(run_, best_) < to_beat; ++i) {
    if (chord_.restore(best_, run_.p_tolerance) && restored_cost(run_, best_) < to_beat) {
      std::swap(stepped, best_);
      last_length_ = step * length;
      replaced = true;
      break;
    }
    step /= 2;
    restorable_distance_ = step * norm;
    run_.move(origin_, step, direction_, best_);
  }
  restorable_distance_ *= distance_growth;
  return replaced;
}

} // namespace ocbench::restoration
