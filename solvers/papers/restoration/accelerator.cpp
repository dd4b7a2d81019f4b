#include "papers/restoration/accelerator.hpp"

#include <algorithm>
#include <cmath>

#include "papers/restoration/step_search.hpp"

namespace ocbench::restoration {
namespace {

constexpr int most_shortenings = 10;

} // namespace

Accelerator::Accelerator(Run& run)
    : run_(run), restoration_(run.shooting.layout()), direction_(run.nominal.values),
      origin_(run.nominal), trial_(run.nominal), best_(run.nominal) {}

/// Forms the direction, and returns the size of the paper's step along the descent.
double Accelerator::combine_steps(const Nominal& stepped) {
  const Norms& norms = run_.norms;
  const Gauge& gauge = run_.gauge;
  const int free_size = run_.shooting.layout().free_size();
  for (int i = 0; i < free_size; ++i) {
    direction_[i] = stepped.values[i] - run_.nominal.values[i];
  }
  run_.solutions.project(direction_);
  const double length =
      norms.inner(direction_, run_.solutions.descent().change) / run_.solutions.optimality_error();
  if (gauge.has_secant()) {
    const double momentum = -norms.inner(direction_, gauge.gradient_change()) /
                            norms.inner(gauge.last_step(), gauge.gradient_change());
    add_scaled(direction_.data(), std::max(0.0, momentum), gauge.last_step().data(), free_size);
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
  StepSearch search(run_.restored_cost(origin_), slope, first, longest, {});
  while (search.running()) {
    run_.move(origin_, search.step(), direction_, trial_);
    if (search.improves(run_.restored_cost(trial_))) {
      std::swap(trial_, best_);
    }
  }
  return search.best_step();
}

void Accelerator::extrapolate(Nominal& stepped) {
  if (!run_.aids.acceleration || run_.request.progress.iterations() < run_.aids.accelerate_after) {
    return;
  }
  const double length = combine_steps(stepped);
  if (!(length > 0)) {
    return;
  }
  const double norm = std::sqrt(run_.norms.squared(direction_));
  trusted_ = std::min(trusted_, run_.gauge.reach());
  double step = search(last_length_ > 0 ? last_length_ / length : 1, trusted_ / norm);
  const double to_beat = run_.restored_cost(stepped);
  for (int i = 0; i < most_shortenings && step > 0 && run_.restored_cost(best_) < to_beat; ++i) {
    if (run_.restore_nearby(best_, run_.p_tolerance) && run_.restored_cost(best_) < to_beat) {
      std::swap(stepped, best_);
      last_length_ = step * length;
      break;
    }
    step /= 2;
    trusted_ = step * norm;
    run_.move(origin_, step, direction_, best_);
  }
  trusted_ *= 1.5;
}

} // namespace ocbench::restoration
