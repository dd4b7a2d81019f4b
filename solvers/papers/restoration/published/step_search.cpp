#include "papers/restoration/published/step_search.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace ocbench::restoration {
namespace {

constexpr int most_trials = 40;
constexpr double most_growth = 10;

} // namespace

StepSearch::StepSearch(double value, double slope, double first, double longest,
                       SearchPrecision precision)
    : origin_{0, value}, slope_(slope), longest_(longest), precision_(precision), below_(origin_),
      best_(origin_), step_(std::min(first, longest)), running_(slope < 0 && step_ > 0) {}

bool StepSearch::improves(double value) {
  const Sample trial{step_, std::isfinite(value) ? value : infinity};
  const bool better = trial.value < best_.value;
  if (better) {
    (trial.step > best_.step ? below_ : above_) = best_;
    best_ = trial;
  } else {
    (trial.step > best_.step ? above_ : below_) = trial;
  }
  choose_step();
  running_ = running_ && ++trials_ < most_trials;
  return better;
}

/// Through the best sample and its neighbours, with the slope at zero in place of a missing one.
StepSearch::Parabola StepSearch::fit() const {
  const auto chord = [](const Sample& a, const Sample& b) {
    return (b.value - a.value) / (b.step - a.step);
  };
  if (best_.step == 0) {
    return {slope_, 2 * (chord(origin_, above_) - slope_) / above_.step};
  }
  const double rise = chord(below_, best_);
  double curvature = 2 * (rise - slope_) / best_.step;
  if (above_.value < infinity) {
    curvature = 2 * (chord(best_, above_) - rise) / (above_.step - below_.step);
  } else if (below_.step > 0) {
    curvature = 2 * (rise - chord(origin_, below_)) / best_.step;
  }
  return {rise + 0.5 * curvature * (best_.step - below_.step), curvature};
}

void StepSearch::choose_step() {
  const Parabola parabola = fit();
  const double lowest =
      parabola.curvature > 0 ? best_.step - parabola.slope / parabola.curvature : infinity;
  if (best_.step == 0) {
    step_ = above_.value < infinity ? std::clamp(lowest, 0.05 * step_, 0.5 * step_) : 0.5 * step_;
    // A fall below the value's last digit could not be seen.
    running_ = -slope_ * step_ > std::numeric_limits<double>::epsilon() * std::abs(origin_.value);
    return;
  }
  step_ = std::min({lowest, most_growth * best_.step, longest_});
  if (step_ >= above_.step) {
    step_ = 0.5 * (best_.step + above_.step);
  } else if (step_ <= below_.step) {
    step_ = 0.5 * (best_.step + below_.step);
  }
  running_ = parabola.slope * parabola.slope > precision_.slope &&
             std::abs(step_ - best_.step) > precision_.change * step_;
}

} // namespace ocbench::restoration
