#include "papers/bullock/extensions/finish.hpp"

#include <algorithm>
#include <cmath>

#include "numerics/dense.hpp"
#include "papers/bullock/extensions/nodal_controls.hpp"

namespace ocbench::bullock {
namespace {

/// The report's iteration has only to come near the answer. More runs or a tighter tolerance would
/// mostly be spent where it fails, or on digits that the finish finds anyway.
constexpr int first_stage_runs = 30;
constexpr double first_stage_tolerance = 1e-5;

} // namespace

Path starting_path(const Plant& plant, const Request& request, int steps, double first_multiplier) {
  Path path = plant.starting_path(request, steps);
  if (request.warm_start == nullptr) {
    std::fill(path.multipliers.begin(), path.multipliers.end(), first_multiplier);
  }
  return path;
}

MultiplierUpdate refit_multipliers(const Plant& plant, Progress& progress) {
  return [&progress, published = Vector(plant.constraints())](
             BackwardPass& backward, const double* costate, Path& trial) mutable {
    backward.fit_multipliers(costate, published);
    backward.expand_end(trial);
    backward.fit_multipliers(costate, trial.multipliers);
    if (trial.multipliers != published) {
      progress.note_extension("multiplier-refit");
    }
  };
}

// The report's acceptance rule guarantees nothing, so a path that has not converged is dropped.
void Finish::run_first_stage(const Request& request) {
  Path path = starting_path(plant_, request, default_steps, first_multiplier_);
  settings_.tolerance = first_stage_tolerance;
  settings_.most_runs = first_stage_runs;
  Solution& solution = first_stage_.emplace();
  iterate(plant_, settings_, request.progress, path, solution);
  plant_.report(path, solution);
  // It sees the control at the nodes alone, and may have left one that is wild between them.
  const double cost = path.cost;
  plant_.simulate(path);
  first_stage_converged_ =
      solution.converged() && std::abs(path.cost - cost) <= 0.01 * plant_.cost_size(cost);
  solution.details["report_iteration"] = first_stage_converged_ ? "converged" : "dropped";
}

Solution Finish::solve_on_mesh(Request request) {
  if (request.warm_start == nullptr && !first_stage_) {
    run_first_stage(request);
  }
  if (request.warm_start == nullptr && first_stage_ &&
      (first_stage_converged_ || (request.progress.exhausted() && first_stage_->claimed_cost))) {
    request.warm_start = &*first_stage_;
  }
  request.progress.note_extension("finish");
  Path start =
      starting_path(plant_, request, request.steps.value_or(default_steps), first_multiplier_);
  double penalty_factor = request.warm_start != nullptr ? warm_penalty_factor : cold_penalty_factor;
  for (int attempt = 1;; ++attempt, penalty_factor *= 10) {
    NodalControls controls(plant_, start);
    if (controls.started_under_feedback()) {
      request.progress.note_extension("feedback-start");
    }
    Solution solution;
    descend(controls, request.tolerance, penalty_factor, request.progress, solution);
    if (solution.status != Status::infeasible || attempt == most_attempts ||
        !back_off_bounds(plant_, controls.nominal, start, request.progress)) {
      plant_.report(controls.nominal, solution);
      return solution;
    }
  }
}

} // namespace ocbench::bullock
