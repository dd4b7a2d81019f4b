#include "papers/restoration/run.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/core.h>

#include "numerics/mesh.hpp"
#include "papers/restoration/step_search.hpp"

namespace ocbench::restoration {
namespace {

constexpr int most_corrections = 10;
constexpr double largest_value = 1e30;
constexpr double least_slowness = 100;
constexpr double most_slowness = 1e12;

double p_tolerance_of(const Request& request) {
  const double given = request.options.number("p_tolerance");
  const double residual = std::clamp(0.01 * request.tolerance, 1e-11, 1e-6);
  return given > 0 ? given : residual * residual;
}

} // namespace

Run::Run(const Problem& posed, const Request& asked, States states)
    : problem(posed), request(asked), aids(asked.options), p_tolerance(p_tolerance_of(asked)),
      shooting(posed, asked.steps.value()), norms(shooting.layout()),
      solutions(shooting, norms, aids.gradient),
      gauge(shooting.layout(), norms, asked.tolerance, posed.cost_scale),
      nominal(shooting.nominal(starting_trajectory(posed, asked, shooting.times()))),
      states_(states), correction_(shooting.layout()), corrected_(nominal) {
  choose_starting_states();
  if (aids.scaling) {
    norms.scale_changes(problem, nominal);
    norms.scale_errors(problem, shooting, nominal);
  }
}

/// States that are iterates start from integration too, unless the author has guessed them or
/// unstable dynamics carry them far from the start that was given.
void Run::choose_starting_states() {
  const Layout& layout = shooting.layout();
  for (int i = 0; i < layout.states; ++i) {
    nominal.values[layout.state_at(0) + i] = problem.states[i].initial.value();
  }
  Nominal given = nominal;
  shooting.integrate(nominal);
  if (states_ == States::integrated) {
    return;
  }
  const bool warm = request.warm_start != nullptr;
  bool keep_given = !std::isfinite(nominal.cost);
  for (int i = 0; i < layout.states; ++i) {
    double size = problem.states[i].scale;
    double distance = 0;
    for (int at = layout.state_at(0) + i; at < layout.size(); at += layout.states) {
      size = std::max(size, std::abs(given.values[at]));
      distance = std::max(distance, std::abs(nominal.values[at] - given.values[at]));
    }
    keep_given = keep_given || distance > (warm ? 0.1 : 1e3) * size ||
                 (!warm && problem.states[i].guess.has_value());
  }
  if (keep_given) {
    shooting.evaluate(given);
    if (constraint_error(given) < infinity) {
      nominal = std::move(given);
    }
  }
}

void Run::move(const Nominal& from, double step, const Vector& change, Nominal& to) {
  for (std::size_t i = 0; i < change.size(); ++i) {
    to.values[i] = from.values[i] + step * change[i];
  }
  if (states_ == States::integrated) {
    shooting.integrate(to);
  } else {
    shooting.evaluate(to);
  }
}

void Run::record(const Nominal& trial) {
  request.progress.record(trial.cost, std::sqrt(constraint_error(trial)));
}

bool Run::linearise() {
  has_multipliers_ = constraint_error(nominal) < infinity && solutions.solve(nominal);
  if (!has_multipliers_) {
    solution.end(Status::non_finite, "the model or its derivatives are not finite at the iterate");
    return false;
  }
  if (max_norm(nominal.values) > largest_value) {
    solution.end(Status::stalled, "the iterates diverge; the cost may have no lower bound");
    return false;
  }
  gauge.observe(nominal, solutions);
  if (aids.scaling) {
    learn_scales();
  }
  return true;
}

void Run::learn_scales() {
  norms.scale_errors(problem, shooting, nominal);
  if (gauge.settled() && feasible(nominal) && hasten_slow_variable()) {
    solutions.solve(nominal);
    gauge.forget();
    gauge.observe(nominal, solutions);
  }
  // Until the steps themselves have shown the curvature, a search down the gradient does.
  if (!gauge.knows_curvature()) {
    const double longest = gauge.reach() / std::sqrt(solutions.optimality_error());
    if (const double step = probe(solutions.descent().change, longest).step; step > 0) {
      gauge.set_natural_step(step);
    }
  }
}

/// A rough search for the least J along a direction that keeps to the constraints.
LinePoint Run::probe(const Vector& direction, double longest) {
  LinePoint best{0, restored_cost(nominal)};
  StepSearch search(best.value, -norms.inner(direction, solutions.descent().change),
                    gauge.natural_step(), longest, {0, 0.25});
  while (search.running()) {
    move(nominal, search.step(), direction, corrected_);
    const LinePoint trial{search.step(), restored_cost(corrected_)};
    best = search.improves(trial.value) ? trial : best;
  }
  return best;
}

/// A variable in much smaller units than the others hardly moves, and Q does not show it. So before
/// the cost counts as settled each variable is tried alone, and one that still gains is rescaled.
bool Run::hasten_slow_variable() {
  const Layout& layout = shooting.layout();
  if (layout.free_variables() < 2 || hastenings_ == 2 * layout.free_variables()) {
    return false;
  }
  Vector& direction = correction_.change;
  for (int variable = 0; variable < layout.free_variables(); ++variable) {
    for (int at = 0; at < layout.free_size(); ++at) {
      direction[at] = layout.variable_of(at) == variable ? solutions.descent().change[at] : 0;
    }
    solutions.project(direction);
    solutions.sweep_forward(direction);
    const LinePoint best = probe(direction, infinity);
    const double slowness = best.step / gauge.natural_step();
    if (slowness > least_slowness &&
        restored_cost(nominal) - best.value > 0.1 * gauge.allowed_fall()) {
      norms.hasten(variable, std::min(slowness, most_slowness));
      ++hastenings_;
      return true;
    }
  }
  return false;
}

double Run::restored_cost(const Nominal& trial) const {
  return augmented_cost(trial, solutions.descent().multipliers);
}

bool Run::costs_less(const Nominal& trial) const {
  return aids.safeguards ? restored_cost(trial) < restored_cost(nominal)
                         : trial.cost < nominal.cost;
}

bool Run::restore_nearby(Nominal& trial, double target) {
  double error = constraint_error(trial);
  for (int i = 0; i < most_corrections && error > target && error < infinity; ++i) {
    solutions.restore(trial.residuals, correction_);
    move(trial, 1, correction_.change, corrected_);
    const double corrected_error = constraint_error(corrected_);
    if (corrected_error > 0.25 * error) {
      break;
    }
    std::swap(trial, corrected_);
    error = corrected_error;
  }
  return error <= target;
}

void Run::end_without_step(Status status, std::string_view why, bool may_converge) {
  if (may_converge && feasible(nominal) && gauge.near_enough()) {
    solution.end(Status::converged);
  } else {
    solution.end(status, fmt::format("{}, with P = {:.2g} and Q = {:.2g}", why,
                                     constraint_error(nominal), solutions.optimality_error()));
  }
}

Solution Run::finish() {
  if (solution.converged() && aids.safeguards) {
    // P is scaled by the variables and the referee's errors by the relations, so leave no doubt.
    restore_nearby(nominal, 0);
  }
  const Layout& layout = shooting.layout();
  solution.trajectory = shooting.trajectory(nominal);
  solution.steps = layout.steps;
  if (std::isfinite(nominal.cost)) {
    solution.claimed_cost = nominal.cost;
  }
  if (has_multipliers_) {
    const Vector& multipliers = solutions.descent().multipliers;
    solution.trajectory.costates = Matrix(layout.steps + 1, layout.states);
    std::copy_n(multipliers.begin(), layout.terminal_at(), solution.trajectory.costates.begin());
    solution.terminal_multipliers.assign(multipliers.begin() + layout.terminal_at(),
                                         multipliers.end());
  }
  return std::move(solution);
}

} // namespace ocbench::restoration
