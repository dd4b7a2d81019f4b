#include "direct/riccati/interior_point.hpp"

#include <cmath>

#include <fmt/format.h>

#include "direct/riccati/restoration.hpp"
#include "direct/riccati/starting_point.hpp"
#include "direct/riccati/tuning.hpp"

namespace ocbench::riccati {

using namespace tuning;

InteriorPoint::InteriorPoint(StagedProgram& program, const transcription::Goal& goal,
                             Progress& progress)
    : goal_(goal), progress_(progress), work_(program), search_(work_),
      linear_quadratic_(program.linear_quadratic()), mu_(goal.barrier) {}

Solution InteriorPoint::solve(transcription::PrimalDual& point) {
  const double cost_scale = work_.form.program.scales().cost;
  const Candidate& current = work_.current;
  Solution solution;
  if (start(point)) {
    if (!goal_.feasibility_only) {
      while (carry_on(solution) && take_step(solution)) {
      }
    } else if (restore_to(roughly_feasible, solution)) {
      solution.end(Status::converged);
    }
    solution.claimed_cost = current.cost * cost_scale;
    if (nonconvex_steps_ >= telling_nonconvex_steps) {
      solution.details[transcription::met_nonconvexity] = true;
    }
  } else {
    solution.end(Status::non_finite, "the model is not finite at the starting point");
  }
  std::copy_n(current.variables.begin(), point.variables.size(), point.variables.begin());
  std::transform(current.multipliers.begin(), current.multipliers.end(), point.multipliers.begin(),
                 [=](double multiplier) { return multiplier * cost_scale; });
  work_.barrier.write_multipliers(cost_scale, point.bound_multipliers);
  return solution;
}

bool InteriorPoint::start(const transcription::PrimalDual& point) {
  mu_ = std::max(mu_, least_mu());

  if (!(goal_.warm ? start_warm(work_, point, mu_) : start_cold(work_, point, mu_))) {
    return false;
  }
  predicting_ = linear_quadratic_ && !goal_.careful && work_.barrier.total_share() > 0;
  if (goal_.elastic) {
    mu_ = penalty_phase(work_, progress_);
  } else if (!goal_.warm && predicting_) {
    mu_ = move_to_centre(work_, mu_);
  } else if (!goal_.warm && !linear_quadratic_) {
    estimate_multipliers(work_, mu_);
  }
  Candidate& current = work_.current;
  current.barrier = work_.barrier.value(current.variables);
  first_cost_ = current.cost;
  offset_ = std::max(1.0, work_.form.scaled_size(current.variables) / usual_offset);
  violation_ = work_.form.violation(current.residuals);
  search_.filter().start(current.infeasibility);
  return true;
}

double InteriorPoint::cost_tolerance() const {
  const StagedProgram& program = work_.form.program;
  const double weight = work_.form.cost_weight;
  const double unit = program.cost_unit(work_.current.cost / weight);
  return std::max(goal_.optimality * weight * unit, least_cost_tolerance);
}

double InteriorPoint::least_mu() const {
  return gap_share * cost_tolerance() / std::max(1.0, work_.barrier.total_share());
}

// The dual error bounds the first-order gain from any move within the scales. The true gain is of
// second order, so a larger error will do if Newton's own estimate of the gain is small, or if many
// steps along a nearly flat valley have brought none.
bool InteriorPoint::has_converged() const {
  const double tolerance = cost_tolerance();
  const bool no_gain = decrement_ <= gain_share * tolerance || idle_steps_ >= most_idle_steps;
  const double rounding =
      (no_gain ? worst_defect_rounding : defect_rounding) * work_.form.program.steps() * offset_;
  return violation_ <= std::max(goal_.feasibility, rounding) && work_.barrier.gap() <= tolerance &&
         (dual_error_ <= dual_tolerance_factor * tolerance ||
          (no_gain && dual_error_ < acceptable_dual_error));
}

bool InteriorPoint::carry_on(Solution& solution) {
  const Candidate& current = work_.current;
  dual_error_ = work_.dual_error(mu_);
  // A stationary point may be a saddle, which only a factorisation can tell.
  if (steps_ > 0 && has_converged()) {
    if (goal_.warm || work_.system.regularisation() < saddle_regularisation ||
        ++saddles_ > most_saddles || !leave_saddle(work_, mu_)) {
      solution.end(Status::converged);
      return false;
    }
    search_.filter().clear();
    dual_error_ = work_.dual_error(mu_);
    idle_steps_ = 0;
  }
  if (progress_.stops(solution)) {
    return false;
  }
  if (current.cost < first_cost_ - diverged) {
    solution.end(Status::stalled, "the iterates diverge: the cost may have no minimum");
    return false;
  }
  if (goal_.may_rescale && !linear_quadratic_ && steps_ > 0 &&
      work_.form.scaled_movement(current.variables) > outgrown) {
    solution.details[transcription::outgrown_scales] = true;
    return false;
  }
  return true;
}

// Eq. 7, when the barrier problem is solved well enough. Steps along a curved bound shrink with the
// square root of mu, so where the problem is not convex, mu waits for them to end and falls slowly.
void InteriorPoint::lower_mu() {
  const double share = std::max(1.0, work_.barrier.total_share());
  const bool idle = idle_steps_ >= most_idle_steps;

  if (nonconvex_ && !idle && mu_ < patient_mu && last_gain_ > negligible_gain * mu_) {
    return;
  }
  const double error = idle ? 0
                            : std::max(decrement_ < negligible_gain * mu_ ? 0 : dual_error_,
                                       work_.current.infeasibility);
  const double least = std::max(least_mu(), nonconvex_ ? mu_ / nonconvex_mu_fall : 0);
  while (mu_ > least_mu_fall * least && error <= barrier_tolerance * mu_ &&
         work_.barrier.off_centre(mu_) <= barrier_tolerance * mu_ * share) {
    mu_ = std::max(least, std::min(mu_reduction * mu_, mu_ * std::sqrt(mu_)));
    search_.filter().clear();
    idle_steps_ = 0;
    nonconvex_ = false;
  }
}

// Mehrotra's rule: mu falls by the cube of what a step towards mu = 0 could achieve.
void InteriorPoint::predict_and_correct() {
  work_.solve(0, Purpose::prediction);
  const Barrier::Reach reach = work_.barrier.follow(work_.step.variables, 1);
  const double gap = work_.barrier.gap();
  const double ratio = std::min(work_.barrier.gap_after(work_.step.variables, reach) / gap, 1.0);
  mu_ = std::max(ratio * ratio * ratio * gap / work_.barrier.total_share(), least_mu());
  work_.solve(mu_, Purpose::correction);
}

bool InteriorPoint::take_step(Solution& solution) {
  const Candidate& current = work_.current;
  work_.system.linearise(current, true);
  if (!work_.system.factorise(work_.barrier, damping_)) {
    solution.end(Status::non_finite, "the second derivatives are not finite");
    return false;
  }
  predicting_ = predicting_ && work_.system.regularisation() < no_regularisation &&
                short_steps_ < most_short_predictions;
  if (predicting_) {
    predict_and_correct();
  } else {
    lower_mu();
    work_.solve(mu_);
  }
  work_.system.review_dual_regularisation(current.residuals, work_.step);
  const LineSearch::Result result = search_.search(mu_, predicting_, gain_share * cost_tolerance());

  ++steps_;
  violation_ = work_.form.violation(current.residuals);
  progress_.record(current.cost / work_.form.cost_weight, violation_);
  // More damping may yet give a step that works, unless the rows themselves are in the way.
  const bool stuck =
      result.moved ? short_steps_ >= most_short_steps && current.infeasibility > clearly_infeasible
                   : current.infeasibility > nearly_feasible || damping_ >= most_damping;
  learn_from(result);
  return !stuck || recover(solution);
}

void InteriorPoint::learn_from(const LineSearch::Result& result) {
  const Candidate& current = work_.current;
  const double regularisation = work_.system.regularisation();
  decrement_ = result.length == 1 && regularisation < newton_regularisation ? std::abs(result.gain)
                                                                            : infinity;
  last_gain_ = result.moved ? std::abs(result.gain) : infinity;
  if (regularisation > std::max(damping_, no_regularisation)) {
    nonconvex_ = true;
    ++nonconvex_steps_;
  }
  short_steps_ = result.length < short_step ? short_steps_ + 1 : 0;
  if (result.cut < deep_cut) {
    const double rise = result.moved ? damping_rise : damping_rise_after_failure;
    damping_ = std::min(most_damping, std::max(rise * regularisation, least_damping * mu_));
  } else {
    damping_ /= result.length > nearly_whole_step ? damping_fall : slow_damping_fall;
  }
  const double cost = current.cost + mu_ * current.barrier;
  if (std::abs(cost - idle_cost_) < std::max(idle_share * mu_, cost_tolerance()) &&
      current.infeasibility < nearly_feasible) {
    ++idle_steps_;
  } else {
    idle_cost_ = cost;
    idle_steps_ = 0;
  }
  if (regularisation > distorting_regularisation) {
    estimate_multipliers(work_, mu_);
  }
}

bool InteriorPoint::recover(Solution& solution) {
  const Candidate& current = work_.current;
  if (violation_ <= goal_.feasibility) {
    solution.end(Status::stalled,
                 fmt::format("the line search failed at a feasible point whose optimality error is "
                             "{:.1e}; the model may not be smooth there",
                             dual_error_));
    return false;
  }
  restored_from_ = std::min(restored_from_, current.infeasibility);
  return restore_to(restoration_target * std::max(restored_from_, goal_.feasibility), solution);
}

bool InteriorPoint::restore_to(double target, Solution& solution) {
  const Candidate& current = work_.current;
  const Restored result = restore(work_, target, progress_);
  violation_ = work_.form.violation(current.residuals);
  if (result == Restored::out_of_work) {
    progress_.stops(solution);
  } else if (result == Restored::infeasible && violation_ > clear_violation * goal_.feasibility) {
    solution.end(Status::infeasible,
                 fmt::format("no point nearby meets the constraints: their scaled error cannot be "
                             "brought below {:.1e}",
                             violation_));
  } else if (result != Restored::yes) {
    solution.end(Status::stalled,
                 fmt::format("the restoration phase could not bring the constraints' scaled error "
                             "below {:.1e}",
                             violation_));
  } else {
    work_.form.evaluate(work_.current);
    work_.system.forget_regularisation();
    estimate_multipliers(work_, mu_);
    search_.filter().clear();
    predicting_ = false;
    short_steps_ = 0;
    damping_ = 0;
  }
  return result == Restored::yes;
}

} // namespace ocbench::riccati
