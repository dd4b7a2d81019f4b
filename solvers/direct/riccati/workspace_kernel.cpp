#include "direct/riccati/workspace.hpp"

#include <cmath>

#include "numerics/reductions.hpp"

namespace ocbench::riccati {
namespace {

void move(const Vector& from, double length, const Vector& step, Vector& to) {
  for (std::size_t i = 0; i < to.size(); ++i) {
    to[i] = from[i] + length * step[i];
  }
}

} // namespace

Workspace::Workspace(StagedProgram& program)
    : form(program), barrier(form), system(form), current(form.blank_state()),
      trial(form.blank_state()), step(system.blank_step()), gradient(form.variable_count()) {}

bool Workspace::try_step(const Step& along, double length, bool with_cost) {
  move(current.variables, length, along.variables, trial.variables);
  move(current.multipliers, length, along.multipliers, trial.multipliers);
  if (!form.evaluate(trial, with_cost)) {
    return false;
  }
  if (!form.program.linear_quadratic()) {
    form.reset_slacks(trial);
  }
  trial.barrier = barrier.value(trial.variables);
  return std::isfinite(trial.barrier);
}

void Workspace::accept(double dual_length, double mu) {
  std::swap(current, trial);
  barrier.advance(current.variables, dual_length, mu);
}

void Workspace::solve(double mu, Purpose purpose) {
  gradient = current.gradient;
  barrier.aim(mu, purpose == Purpose::correction ? &step.variables : nullptr, gradient);
  system.solve(gradient, current.residuals, step, purpose);
}

void Workspace::solve_for(double mu, const Vector& residuals, Step& result) {
  gradient = current.gradient;
  barrier.aim(mu, nullptr, gradient);
  system.solve(gradient, residuals, result);
}

double Workspace::dual_error(double mu) {
  gradient = current.gradient;
  barrier.add_multipliers(mu, gradient);
  double sum = 0;
  for (const Series& series : form.variables) {
    const double* values = gradient.data() + series.first;
    sum += series.scale * sum_over(series.count, [=](int i) { return std::abs(values[i]); });
  }
  return sum;
}

double Workspace::slope(double mu) const {
  return barrier.slope(mu, step.variables) + sum_over(form.variable_count(), [&](int i) {
           return current.gradient[i] * step.variables[i];
         });
}

} // namespace ocbench::riccati
