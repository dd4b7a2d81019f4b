#include "papers/bullock/published/run_evaluation.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include "numerics/dense.hpp"

namespace ocbench::bullock {
namespace {

constexpr double good_run_factor = 0.5; // alpha_g of VI.D
constexpr double bad_run_factor = 10;   // alpha_b
/// Integration error moves the cost about as much from one run to the next.
constexpr double cost_noise = 1e-4;
/// So many bad runs take W through all the digits of a double.
constexpr int most_idle_runs = 14;

} // namespace

bool is_good_run(const Plant& plant, const Path& nominal, const Path& trial, Acceptance acceptance,
                 double tolerance) {
  const bool cost_grew = trial.cost > nominal.cost + cost_noise * plant.cost_size(nominal.cost);
  const double before = max_norm(nominal.residuals);
  const double after = max_norm(trial.residuals);
  const bool was_met = before <= tolerance;
  if (acceptance == Acceptance::text) {
    return was_met ? after <= tolerance && !cost_grew : after < before;
  }
  return !cost_grew || (!was_met && after < before);
}

void StepWeight::after_good_run(double relative_change) {
  value_ *= good_run_factor;
  idle_runs_ = std::abs(relative_change) < 1e-13 ? idle_runs_ + 1 : 0;
}

void StepWeight::after_bad_run(double curvature) {
  value_ = std::max(bad_run_factor * value_, 0.01 * (curvature > 0 ? curvature : 1));
  ++idle_runs_;
}

bool StepWeight::exhausted() const { return idle_runs_ >= most_idle_runs; }

void StepWeight::end_stalled(Solution& solution) const {
  solution.end(Status::stalled, fmt::format("no run improves on the last (W = {:.3g}); the mesh "
                                            "may be too coarse for the tolerance",
                                            value_));
}

} // namespace ocbench::bullock
