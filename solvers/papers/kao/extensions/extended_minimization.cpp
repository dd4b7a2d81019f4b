#include "papers/kao/extensions/extended_minimization.hpp"

#include <algorithm>

namespace ocbench::kao {
namespace {

/// The least share of the first k that a cycle starts from, or that a restart carries over into the
/// cost's scale. A smaller one would let one bad cycle slow down all the later ones.
constexpr double least_driving = 1.0 / 64;
/// Each restart scales the cost by this factor more. Twelve of them span seven orders of magnitude.
constexpr double restart_factor = 0.25;
constexpr int most_restarts = 12;
/// After so many iterations, a cycle is given up at one that leaves more than this share of P.
/// Waiting longer saves few cycles, as one that is in reach converges quadratically.
constexpr int unchecked_iterations = 2;
constexpr double slowest_restoration = 0.25;

} // namespace

/// The safeguards make the first cycle a plain restoration, so that no first value of I is needed.
Cycle::Start ExtendedMinimization::first_start() const {
  if (!extensions_.safeguards) {
    return Minimization::first_start();
  }
  extended_run_.note_safeguard();
  return {0, infinity};
}

/// Near the optimum a cycle amounts to a step of size k down the gradient, so the cost is scaled to
/// make k = 1 the natural step. An extension may have moved the cost, so I starts from that.
Cycle::Start ExtendedMinimization::driven_start() const {
  if (!extensions_.scaling && !extensions_.safeguards && !extensions_.acceleration) {
    return Minimization::driven_start();
  }
  const restoration::CurvatureEstimator& curvature = extended_run_.curvature;
  const double radius = extensions_.scaling ? curvature.trust_radius() : 1;
  const double cost_unit = radius / (extensions_.scaling ? curvature.natural_step() : cost_factor_);
  return {extended_run_.nominal.cost - driving_ * radius * cost_unit, cost_unit};
}

/// A cycle whose P falls slowly has an I that is too low to reach. A smaller k will be quicker.
Cycle::Ending ExtendedMinimization::run_cycle() {
  if (!extensions_.safeguards || !has_feasible_start_) {
    return Minimization::run_cycle();
  }
  while (true) {
    const double before = cycle_.performance_index();
    if (const auto ending = cycle_.iterate()) {
      return *ending;
    }
    if (cycle_.iterations() > unchecked_iterations &&
        cycle_.performance_index() > slowest_restoration * before) {
      return Cycle::Ending::too_long;
    }
  }
}

/// The safeguards count a cycle that fails as one that did not lower the cost.
bool ExtendedMinimization::may_retry() const {
  return extensions_.safeguards ? ending_ != Cycle::Ending::out_of_work : Minimization::may_retry();
}

/// Where the version would end, the safeguards start it again with the cost scaled down.
bool ExtendedMinimization::lower_cost() {
  has_feasible_start_ = true;
  if (extensions_.scaling && driving_ < least_driving * settings_.first_driving) {
    driving_ = settings_.first_driving;
  }
  for (int restarts = 0; !Minimization::lower_cost(); ++restarts) {
    if (!extensions_.safeguards || ending_ == Cycle::Ending::out_of_work ||
        restarts == most_restarts) {
      return false;
    }
    const double factor =
        restart_factor * std::max(driving_ / settings_.first_driving, least_driving);
    extended_run_.curvature.set_natural_step(factor * extended_run_.curvature.natural_step());
    cost_factor_ *= factor;
    driving_ = settings_.first_driving;
  }
  return true;
}

} // namespace ocbench::kao
