#include "riccati/interior_point.hpp"

#include <cmath>
#include <cstdio>
#include <cstdlib>

#include <fmt/core.h>

#include "numerics/dense.hpp"
#include "riccati/restoration.hpp"
#include "transcription/scaling.hpp"

namespace ocbench::riccati {
namespace {

constexpr double bound_push = 1e-2;
constexpr double largest_first_multiplier = 1e3;
constexpr int most_corrections = 4;
constexpr int most_short_steps = 10;
constexpr double diverged = 1e15;
double knob(const char* name, double value) {
  const char* s = getenv(name);
  return s ? atof(s) : value;
} // TRACE

} // namespace

InteriorPoint::InteriorPoint(StagedProgram& program, const transcription::Goal& goal,
                             Progress& progress)
    : goal_(goal), progress_(progress), work_(program), correction_(work_.system.blank_step()),
      corrected_residuals_(program.row_count()),
      linear_quadratic_(program.formulation().linear_quadratic), mu_(goal.barrier) {}

Solution InteriorPoint::solve(transcription::PrimalDual& point) {
  const SlackForm& form = work_.form;
  Candidate& state = work_.current;
  std::copy(point.variables.begin(), point.variables.end(), state.variables.begin());
  for (const Series& series : form.variables) {
    if (series.fixed()) {
      std::fill_n(state.variables.begin() + series.first, series.count, series.lower);
    }
  }
  Solution solution;
  if (goal_.warm ? start_warm(point) : start_cold()) {
    iterate(solution);
    solution.claimed_cost = state.cost / form.cost_weight;
  } else {
    solution.end(Status::non_finite, "the model is not finite at the starting point");
  }
  std::copy_n(state.variables.begin(), point.variables.size(), point.variables.begin());
  std::transform(state.multipliers.begin(), state.multipliers.end(), point.multipliers.begin(),
                 [&](double multiplier) { return multiplier * form.program.scales().cost; });
  work_.barrier.write_multipliers(form.program.scales().cost, point.bound_multipliers);
  return solution;
}

bool InteriorPoint::start_cold() {
  Candidate& state = work_.current;
  work_.barrier.push_inside(state.variables, bound_push);
  if (!work_.form.match_slacks(state)) {
    return false;
  }
  work_.barrier.push_inside(state.variables, bound_push, work_.form.program.variable_count());
  work_.barrier.centre(state.variables, mu_);
  if (!work_.form.evaluate(state)) {
    return false;
  }
  if (!linear_quadratic_) {
    estimate_multipliers();
  }
  return true;
}

bool InteriorPoint::start_warm(const transcription::PrimalDual& point) {
  const SlackForm& form = work_.form;
  Candidate& state = work_.current;
  const auto scaled = [&](double multiplier) { return multiplier * form.cost_weight; };
  std::transform(point.multipliers.begin(), point.multipliers.end(), state.multipliers.begin(),
                 scaled);
  Vector& of_bounds = work_.gradient;
  std::transform(point.bound_multipliers.begin(), point.bound_multipliers.end(), of_bounds.begin(),
                 scaled);
  for (const SlackForm::Rows& rows : form.rows) {
    if (rows.slack >= 0) {
      std::copy_n(&state.multipliers[rows.first], rows.count, &of_bounds[rows.slack]);
    }
  }
  mu_ = std::max(mu_, least_mu());
  work_.barrier.warm_start(state.variables, of_bounds, mu_);
  if (form.variable_count() > form.program.variable_count()) {
    if (!form.match_slacks(state)) {
      return false;
    }
    work_.barrier.warm_start(state.variables, of_bounds, mu_, form.program.variable_count());
  }
  return form.evaluate(state);
}

// The least-squares multipliers (eq. 36), unless they are too large to be believed.
void InteriorPoint::estimate_multipliers() {
  Candidate& state = work_.current;
  work_.system.linearise(state, false, false);
  linearised_ = false;
  if (!work_.system.factorise(&work_.barrier, 1)) {
    return;
  }
  work_.gradient = state.gradient;
  work_.barrier.add_multipliers(mu_, work_.gradient);
  std::fill(corrected_residuals_.begin(), corrected_residuals_.end(), 0.0);
  work_.system.solve(work_.gradient, corrected_residuals_, work_.step);
  for (const SlackForm::Rows& rows : work_.form.rows) {
    const double size = max_norm(work_.step.multipliers.data() + rows.first, rows.count);
    if (!(size * rows.scale < largest_first_multiplier)) {
      return;
    }
  }
  state.multipliers = work_.step.multipliers;
  work_.form.evaluate(state);
}

double InteriorPoint::cost_tolerance() const {
  const StagedProgram& program = work_.form.program;
  const double weight = work_.form.cost_weight;
  return goal_.optimality * weight *
         cost_unit(program.formulation().problem, program.scales(), work_.current.cost / weight);
}

double InteriorPoint::least_mu() const {
  return 0.3 * cost_tolerance() / std::max(1.0, work_.barrier.total_share());
}

// The dual error bounds the first-order gain from any move within the scales. The true gain is of
// second order, and Newton's own estimate of it will do where rounding keeps the dual error up.
bool InteriorPoint::has_converged() const {
  const double tolerance = cost_tolerance();
  return violation_ <= std::max(goal_.feasibility, 2e-16 * work_.form.program.steps()) &&
         work_.barrier.gap() <= tolerance &&
         (dual_error_ <= 10 * tolerance || (decrement_ <= 0.1 * tolerance && dual_error_ < 1e-4));
}

// Eq. 7, when the barrier problem is solved well enough.
void InteriorPoint::lower_mu() {
  const double share = std::max(1.0, work_.barrier.total_share());
  const double error =
      std::max({decrement_ < 1e-2 * mu_ ? 0 : dual_error_, work_.current.infeasibility,
                work_.barrier.off_centre(mu_) / share});
  const double least = least_mu();
  static const double kappa = knob("KAPPA", 10);
  while (error <= kappa * mu_ && mu_ > 1.5 * least) {
    mu_ = std::max(least, std::min(0.2 * mu_, mu_ * std::sqrt(mu_)));
    filter_.clear();
    if (work_.barrier.off_centre(mu_) / share > kappa * mu_) {
      break;
    }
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

void InteriorPoint::iterate(Solution& solution) {
  Candidate& state = work_.current;
  state.barrier = work_.barrier.value(state.variables);
  filter_.start(state.infeasibility);
  static const bool predict = knob("PRED", 1);
  predicting_ = predict && linear_quadratic_ && !goal_.careful && work_.barrier.total_share() > 0;
  violation_ = work_.form.violation(state.residuals);
  for (bool first = true;; first = false) {
    dual_error_ = work_.dual_error(mu_);
    static const bool trace = getenv("RI"); // TRACE
    if (trace)
      fprintf(stderr, "  %4d f %.10e th %.1e du %.1e gap %.1e mu %.1e reg %.1e len %.1e dec %.1e\n",
              (int)progress_.iterations(), state.cost, state.infeasibility, dual_error_,
              work_.barrier.gap(), mu_, work_.system.regularisation(), last_length_,
              decrement_); // TRACE
    // A stationary guess may be a maximum, which only a factorisation can tell.
    if (!first && has_converged()) {
      return solution.end(Status::converged);
    }
    if (progress_.stops(solution)) {
      return;
    }
    if (state.cost < -diverged) {
      return solution.end(Status::stalled, "the iterates diverge: the cost may have no minimum");
    }
    if (!linearised_) {
      work_.system.linearise(state, true, true);
      linearised_ = linear_quadratic_;
    }
    if (!work_.system.factorise(&work_.barrier)) {
      return solution.end(Status::non_finite, "the second derivatives are not finite");
    }
    predicting_ = predicting_ && work_.system.regularisation() == 0 && short_steps_ < 3;
    if (predicting_) {
      predict_and_correct();
    } else {
      lower_mu();
      work_.solve(mu_);
    }
    work_.system.review_softness(state.residuals, work_.step);
    const bool moved = search_line();
    short_steps_ = last_length_ < 1e-2 ? short_steps_ + 1 : 0;
    if (moved) {
      violation_ = work_.form.violation(state.residuals);
      progress_.record(state.cost / work_.form.cost_weight, violation_);
    }
    const bool stuck = short_steps_ >= most_short_steps && state.infeasibility > 1e-4;
    if ((!moved || stuck) && !recover(solution)) {
      return;
    }
  }
}

bool InteriorPoint::accepts_trial(double length) {
  const Candidate& trial = work_.trial;
  return filter_.accepts({trial.infeasibility, trial.cost + mu_ * trial.barrier}, length);
}

bool InteriorPoint::search_line() {
  const Candidate& state = work_.current;
  const Barrier::Reach reach = work_.barrier.follow(work_.step.variables, boundary_fraction(mu_));
  const double gain = work_.slope(mu_);
  filter_.begin({state.infeasibility, state.cost + mu_ * state.barrier},
                gain - work_.system.multiplied_change(state, work_.step));
  decrement_ = infinity;
  // A step that changes nothing beyond the tolerances is judged only by rounding errors.
  const bool negligible = std::abs(gain) < 0.1 * cost_tolerance() && state.infeasibility < 1e-9;
  const double shortest = filter_.shortest_step();
  for (double length = reach.primal; length >= shortest; length /= 2) {
    last_length_ = length;
    if (!work_.try_step(work_.step, length)) {
      continue;
    }
    const bool whole = length == reach.primal;
    if (predicting_ || (negligible && work_.trial.infeasibility < 1e-9) || accepts_trial(length)) {
      if (length == 1 && work_.system.regularisation() < 1e-4) {
        decrement_ = std::abs(gain);
      }
      work_.accept(reach.dual, mu_);
      return true;
    }
    if (whole && work_.trial.infeasibility >= state.infeasibility && try_corrections(length)) {
      return true;
    }
  }
  return false;
}

// Second-order corrections (sec. 2.4), for a step that the curvature of the rows has spoilt.
bool InteriorPoint::try_corrections(double length) {
  corrected_residuals_ = work_.current.residuals;
  double corrected_length = length;
  for (int count = 0; count < most_corrections; ++count) {
    const double before = work_.trial.infeasibility;
    for (std::size_t row = 0; row < corrected_residuals_.size(); ++row) {
      corrected_residuals_[row] =
          corrected_length * corrected_residuals_[row] + work_.trial.residuals[row];
    }
    work_.gradient = work_.current.gradient;
    work_.barrier.aim(mu_, nullptr, work_.gradient);
    work_.system.solve(work_.gradient, corrected_residuals_, correction_);
    corrected_length = work_.barrier.primal_reach(correction_.variables, boundary_fraction(mu_));
    if (!work_.try_step(correction_, corrected_length)) {
      return false;
    }
    if (accepts_trial(length)) {
      work_.accept(work_.barrier.follow(correction_.variables, boundary_fraction(mu_)).dual, mu_);
      return true;
    }
    if (work_.trial.infeasibility > 0.99 * before) {
      return false;
    }
  }
  return false;
}

bool InteriorPoint::recover(Solution& solution) {
  Candidate& state = work_.current;
  if (violation_ <= goal_.feasibility) {
    solution.end(Status::stalled,
                 fmt::format("the line search failed at a feasible point whose optimality error is "
                             "{:.1e}; the model may not be smooth there",
                             dual_error_));
    return false;
  }
  restored_from_ = std::min(restored_from_, state.infeasibility);
  static const double share = knob("RESTO", 0.1);
  const Restored result =
      restore(work_, std::max(share * restored_from_, 0.1 * goal_.feasibility), progress_);
  violation_ = work_.form.violation(state.residuals);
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
    std::fill(state.multipliers.begin(), state.multipliers.end(), 0.0);
    work_.form.evaluate(state);
    work_.barrier.centre(state.variables, mu_);
    estimate_multipliers();
    filter_.clear();
    predicting_ = false;
    short_steps_ = 0;
  }
  return result == Restored::yes;
}

} // namespace ocbench::riccati
