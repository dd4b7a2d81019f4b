#include "direct/riccati/starting_point.hpp"

#include <cmath>

#include "numerics/dense.hpp"

namespace ocbench::riccati {
namespace {

/// A cold start lies this share of its scale inside each bound, or less if mu is small.
constexpr double most_bound_push = 1e-2;
constexpr double central_push = 0.5;
constexpr double faint_curvature = 1e-6;
constexpr double largest_estimate = 1e3;
constexpr double clear_curvature = 1e-4;
constexpr int inverse_iterations = 20;
constexpr double saddle_step = 0.05;

void take_variables(Workspace& work, const Vector& variables) {
  std::copy(variables.begin(), variables.end(), work.current.variables.begin());
  for (const Series& series : work.form.variables) {
    if (series.fixed()) {
      std::fill_n(work.current.variables.begin() + series.first, series.count, series.lower);
    }
  }
}

/// Solves the factorised system for `work.gradient` with the rows held as they are.
void solve_along_rows(Workspace& work) {
  std::fill(work.trial.residuals.begin(), work.trial.residuals.end(), 0.0);
  work.system.solve(work.gradient, work.trial.residuals, work.step);
}

bool start_inside(Workspace& work, double push, double mu) {
  Vector& variables = work.current.variables;
  work.barrier.push_inside(variables, push);
  if (!work.form.match_slacks(work.current)) {
    return false;
  }
  work.barrier.push_inside(variables, push, work.form.program.variable_count());
  work.barrier.centre(variables, mu);
  return work.form.evaluate(work.current);
}

/// Whether the Newton system has the inertia of a minimum with no help from the barrier.
bool is_convex(Workspace& work) {
  work.barrier.centre(work.current.variables, 0);
  work.system.linearise(work.current, true);
  const bool convex = work.system.factorise(work.barrier, faint_curvature) &&
                      work.system.regularisation() == faint_curvature;
  work.system.forget_regularisation();
  return convex;
}

} // namespace

bool start_cold(Workspace& work, const transcription::PrimalDual& point, double mu) {
  take_variables(work, point.variables);
  return start_inside(work, std::min(most_bound_push, 10 * mu), mu);
}

// From near a bound, or with multipliers far too small for the cost's slopes, each step ends at the
// first of the many bounds that it meets.
double move_to_centre(Workspace& work, double mu) {
  Vector& central = work.trial.variables;
  central = work.current.variables;
  work.barrier.push_inside(central, central_push);
  if (central != work.current.variables && is_convex(work)) {
    start_inside(work, central_push, mu);
  }
  work.barrier.centre(work.current.variables, mu);
  mu = std::max(mu, work.dual_error(mu) / work.barrier.total_share());
  work.barrier.centre(work.current.variables, mu);
  return mu;
}

bool start_warm(Workspace& work, const transcription::PrimalDual& point, double mu) {
  const SlackForm& form = work.form;
  Candidate& current = work.current;
  take_variables(work, point.variables);
  const auto scaled = [&](double multiplier) { return multiplier * form.cost_weight; };
  std::transform(point.multipliers.begin(), point.multipliers.end(), current.multipliers.begin(),
                 scaled);
  Vector& of_bounds = work.gradient;
  std::transform(point.bound_multipliers.begin(), point.bound_multipliers.end(), of_bounds.begin(),
                 scaled);
  for (const SlackForm::Rows& rows : form.rows) {
    if (rows.slack >= 0) {
      std::copy_n(current.multipliers.begin() + rows.first, rows.count,
                  of_bounds.begin() + rows.slack);
    }
  }
  work.barrier.warm_start(current.variables, of_bounds, mu);
  if (form.variable_count() > form.program.variable_count()) {
    if (!form.match_slacks(current)) {
      return false;
    }
    work.barrier.warm_start(current.variables, of_bounds, mu, form.program.variable_count());
  }
  return form.evaluate(current);
}

void estimate_multipliers(Workspace& work, double mu) {
  Candidate& current = work.current;
  work.barrier.centre(current.variables, mu);
  if (max_norm(current.multipliers) != 0) {
    std::fill(current.multipliers.begin(), current.multipliers.end(), 0.0);
    work.form.evaluate(current);
  }
  work.system.linearise(current, false);
  if (!work.system.factorise(work.barrier, 1)) {
    return;
  }
  work.gradient = current.gradient;
  work.barrier.add_multipliers(mu, work.gradient);
  solve_along_rows(work);
  for (const SlackForm::Rows& rows : work.form.rows) {
    const double size = max_norm(work.step.multipliers.data() + rows.first, rows.count);
    if (!(size * rows.scale < largest_estimate)) {
      return;
    }
  }
  current.multipliers = work.step.multipliers;
  work.form.evaluate(current);
}

// The regularised matrix is nearest to singular along the most negative curvature, so inverse
// iteration from an irregular vector finds that direction.
bool leave_saddle(Workspace& work, double mu) {
  work.system.linearise(work.current, true);
  if (!work.system.factorise(work.barrier, clear_curvature) ||
      work.system.regularisation() == clear_curvature) {
    return false;
  }
  Vector& direction = work.step.variables;
  double length = 1;
  for (int count = 0; count < inverse_iterations; ++count) {
    for (const Series& series : work.form.variables) {
      for (int i = series.first; i < series.first + series.count; ++i) {
        const double entry = count == 0 ? std::sin(1.0 + i * 0.01 + series.first)
                                        : length * direction[i] / series.scale;
        work.gradient[i] = entry * series.shares[i - series.first] / series.scale;
      }
    }
    solve_along_rows(work);
    length = saddle_step / work.form.scaled_size(direction);
  }
  std::transform(direction.begin(), direction.end(), direction.begin(),
                 [=](double entry) { return length * entry; });
  std::fill(work.step.multipliers.begin(), work.step.multipliers.end(), 0.0);
  if (!work.try_step(work.step, work.barrier.primal_reach(direction, 0.5))) {
    return false;
  }
  work.accept(0, mu);
  return true;
}

} // namespace ocbench::riccati
