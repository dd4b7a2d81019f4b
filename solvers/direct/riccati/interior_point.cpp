#include "direct/riccati/interior_point.hpp"

#include <cmath>

#include <fmt/core.h>

#include "direct/riccati/restoration.hpp"
#include "direct/riccati/starting_point.hpp"
#include "direct/transcription/scaling.hpp"

namespace ocbench::riccati {
namespace {

constexpr double barrier_tolerance = 10; // kappa_epsilon
constexpr int most_short_steps = 10;
constexpr int most_idle_steps = 10;
constexpr int most_saddles = 2;
constexpr double outgrown = 10;
constexpr double diverged = 1e10;
/// Beyond this regularisation the multipliers mostly answer to it, and would feed its growth.
constexpr double distorting_regularisation = 100;
constexpr double no_regularisation = 1e-10;

} // namespace

InteriorPoint::InteriorPoint(StagedProgram& program, const transcription::Goal& goal,
                             Progress& progress)
    : goal_(goal), progress_(progress), work_(program), search_(work_),
      linear_quadratic_(program.formulation().linear_quadratic), mu_(goal.barrier) {}

Solution InteriorPoint::solve(transcription::PrimalDual& point) {
  const double cost_scale = work_.form.program.scales().cost;
  const Candidate& current = work_.current;
  Solution solution;
  if (start(point)) {
    while (carry_on(solution) && take_step(solution)) {
    }
    solution.claimed_cost = current.cost * cost_scale;
    if (nonconvex_steps_ >= 5) {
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
  if (goal_.elastic) {
    mu_ = approach(work_, progress_);
  } else if (!goal_.warm && !linear_quadratic_) {
    estimate_multipliers(work_, mu_);
  }
  Candidate& current = work_.current;
  current.barrier = work_.barrier.value(current.variables);
  first_cost_ = current.cost;
  violation_ = work_.form.violation(current.residuals);
  search_.filter().start(current.infeasibility);
  predicting_ = linear_quadratic_ && !goal_.careful && work_.barrier.total_share() > 0;
  return true;
}

double InteriorPoint::cost_tolerance() const {
  const StagedProgram& program = work_.form.program;
  const double weight = work_.form.cost_weight;
  const double unit =
      cost_unit(program.formulation().problem, program.scales(), work_.current.cost / weight);
  return std::max(goal_.optimality * weight * unit, 1e-15);
}

double InteriorPoint::least_mu() const {
  return 0.3 * cost_tolerance() / std::max(1.0, work_.barrier.total_share());
}

// The dual error bounds the first-order gain from any move within the scales. The true gain is of
// second order, so a larger error will do if Newton's own estimate of the gain is small, or if many
// steps along a nearly flat valley have brought none.
bool InteriorPoint::has_converged() const {
  const double tolerance = cost_tolerance();
  const bool no_gain = decrement_ <= 0.1 * tolerance || idle_steps_ >= most_idle_steps;
  // Each defect carries the rounding of a state, which may be 30 times the state's scale.
  const double rounding = (no_gain ? 1e-14 : 2e-16) * work_.form.program.steps();
  return violation_ <= std::max(goal_.feasibility, rounding) && work_.barrier.gap() <= tolerance &&
         (dual_error_ <= 10 * tolerance || (no_gain && dual_error_ < 1e-4));
}

bool InteriorPoint::carry_on(Solution& solution) {
  const Candidate& current = work_.current;
  dual_error_ = work_.dual_error(mu_);
  // A stationary point may be a saddle, which only a factorisation can tell.
  if (steps_ > 0 && has_converged()) {
    if (goal_.warm || work_.system.regularisation() < 1e-5 || ++saddles_ > most_saddles ||
        !leave_saddle(work_, mu_)) {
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

  if (nonconvex_ && !idle && mu_ < 1e-3 && last_gain_ > 1e-2 * mu_) {
    return;
  }
  const double error =
      idle ? 0 : std::max(decrement_ < 1e-2 * mu_ ? 0 : dual_error_, work_.current.infeasibility);
  const double least = std::max(least_mu(), nonconvex_ ? mu_ / 30 : 0);
  while (mu_ > 1.5 * least && error <= barrier_tolerance * mu_ &&
         work_.barrier.off_centre(mu_) <= barrier_tolerance * mu_ * share) {
    mu_ = std::max(least, std::min(0.2 * mu_, mu_ * std::sqrt(mu_)));
    search_.filter().clear();
    idle_steps_ = 0;
    nonconvex_ = false;
  }
}

// Mehrotra's rule: mu falls by the cube of what a step towards mu = 0 could achieve.
void InteriorPoint::predict_and_correct() {
  work_.solve(0);
  const Barrier::Reach reach = work_.barrier.follow(work_.step.variables, 1);
  const double gap = work_.barrier.gap();
  const double ratio = std::min(work_.barrier.gap_after(work_.step.variables, reach) / gap, 1.0);
  mu_ = std::max(ratio * ratio * ratio * gap / work_.barrier.total_share(), least_mu());
  work_.solve(mu_, true);
}

bool InteriorPoint::take_step(Solution& solution) {
  const Candidate& current = work_.current;
  work_.system.linearise(current, true);
  if (!work_.system.factorise(work_.barrier, damping_)) {
    solution.end(Status::non_finite, "the second derivatives are not finite");
    return false;
  }
  predicting_ =
      predicting_ && work_.system.regularisation() < no_regularisation && short_steps_ < 3;
  if (predicting_) {
    predict_and_correct();
  } else {
    lower_mu();
    work_.solve(mu_);
  }
  work_.system.review_softness(current.residuals, work_.step);
  const LineSearch::Result result = search_.search(mu_, predicting_, 0.1 * cost_tolerance());

  ++steps_;
  violation_ = work_.form.violation(current.residuals);
  progress_.record(current.cost / work_.form.cost_weight, violation_);
  // More damping may yet give a step that works, unless the rows themselves are in the way.
  const bool stuck = result.moved ? short_steps_ >= most_short_steps && current.infeasibility > 1e-4
                                  : current.infeasibility > 1e-6 || damping_ >= 10;
  learn_from(result);
  return !stuck || recover(solution);
}

void InteriorPoint::learn_from(const LineSearch::Result& result) {
  const Candidate& current = work_.current;
  const double regularisation = work_.system.regularisation();
  decrement_ = result.length == 1 && regularisation < 1e-4 ? std::abs(result.gain) : infinity;
  last_gain_ = result.moved ? std::abs(result.gain) : infinity;
  if (regularisation > std::max(damping_, no_regularisation)) {
    nonconvex_ = true;
    ++nonconvex_steps_;
  }
  short_steps_ = result.length < 1e-2 ? short_steps_ + 1 : 0;
  if (result.cut < 0.3) {
    damping_ = std::min(10.0, std::max((result.moved ? 4 : 100) * regularisation, 1e-2 * mu_));
  } else {
    damping_ /= result.length > 0.9 ? 10 : 2;
  }
  const double cost = current.cost + mu_ * current.barrier;
  if (std::abs(cost - idle_cost_) < std::max(0.1 * mu_, cost_tolerance()) &&
      current.infeasibility < 1e-6) {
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
  const Restored result =
      restore(work_, 0.1 * std::max(restored_from_, goal_.feasibility), progress_);
  violation_ = work_.form.violation(current.residuals);
  if (result == Restored::out_of_work) {
    progress_.stops(solution);
  } else if (result == Restored::infeasible && violation_ > 100 * goal_.feasibility) {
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
