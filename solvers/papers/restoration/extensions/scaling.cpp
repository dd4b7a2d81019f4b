#include "papers/restoration/extensions/scaling.hpp"

#include <algorithm>
#include <cmath>

#include "papers/restoration/extensions/chord_restoration.hpp"
#include "papers/restoration/extensions/orthonormalisation.hpp"
#include "papers/restoration/published/step_search.hpp"

namespace ocbench::restoration {
namespace {

/// A variable is rescaled if its own best step is so many times the common one, and gains this
/// share of the allowed error. Milder figures would discard the curvature estimate more often.
constexpr double least_step_ratio = 100;
constexpr double least_gain = 0.1;
/// Keeps a weight finite along a direction in which the cost is linear.
constexpr double most_step_ratio = 1e12;
/// A probe needs only the order of magnitude of the best step.
constexpr SearchPrecision probe_precision{0, 0.25};

/// The largest size of a variable that has `count` values, `stride` apart.
double size_of(const Variable& variable, const double* values, int count = 1, int stride = 0) {
  double size = variable.scale;
  for (int i = 0; i < count; ++i) {
    size = std::max(size, std::abs(values[i * stride]));
  }
  return size;
}

} // namespace

Scaling::Scaling(Run& run, CurvatureEstimator& curvature)
    : run_(run), curvature_(curvature), layout_(run.shooting.layout()),
      terminal_jacobian_(1 + layout_.constraints, layout_.states + layout_.parameters),
      direction_(layout_.size()), trial_(run.nominal) {
  scale_changes();
  scale_errors();
}

void Scaling::scale_changes() {
  const double* values = run_.nominal.values.data();
  for (int j = 0; j < layout_.controls; ++j) {
    const double size =
        size_of(run_.problem.controls[j], values + j, layout_.steps + 1, layout_.controls);
    for (int node = 0; node <= layout_.steps; ++node) {
      run_.norms.change_weights[layout_.control_at(node) + j] =
          run_.norms.quadrature(node) / (size * size);
    }
  }
  for (int j = 0; j < layout_.parameters; ++j) {
    const int at = layout_.parameters_at() + j;
    const double size = size_of(run_.problem.parameters[j], values + at);
    run_.norms.change_weights[at] = 1 / (size * size);
  }
}

void Scaling::scale_errors() {
  const int states = layout_.states;
  const double* values = run_.nominal.values.data();
  for (int i = 0; i < states; ++i) {
    run_.norms.state_units[i] = size_of(run_.problem.states[i], values + layout_.state_at(0) + i,
                                        layout_.steps + 1, states);
  }
  run_.shooting.terminal_jacobian(run_.nominal, terminal_jacobian_.data());
  for (int row = 0; row < layout_.constraints; ++row) {
    const double* by = terminal_jacobian_[1 + row];
    double size = 0;
    for (int i = 0; i < states; ++i) {
      const double* last = values + layout_.state_at(layout_.steps) + i;
      size = std::max(size, std::abs(by[i]) * size_of(run_.problem.states[i], last));
    }
    for (int j = 0; j < layout_.parameters; ++j) {
      const double* parameter = values + layout_.parameters_at() + j;
      size =
          std::max(size, std::abs(by[states + j]) * size_of(run_.problem.parameters[j], parameter));
    }
    run_.norms.terminal_units[row] = size > 0 && std::isfinite(size) ? size : 1;
  }
}

void Scaling::update() {
  scale_errors();
  if (curvature_.converged() && run_.feasible(run_.nominal) && rescale_slow_variable()) {
    run_.solutions.solve(run_.nominal);
    curvature_.reset();
    curvature_.observe();
  }
  // Until the steps themselves have shown the curvature, a search down the gradient does.
  if (!curvature_.knows_curvature()) {
    const double longest = curvature_.trust_radius() / std::sqrt(run_.solutions.optimality_error());
    if (const double step = probe(run_.solutions.descent().change, longest).step; step > 0) {
      curvature_.set_natural_step(step);
    }
  }
}

/// A rough search for the least J along a direction that keeps to the constraints.
LinePoint Scaling::probe(const Vector& direction, double longest) {
  LinePoint best{0, restored_cost(run_, run_.nominal)};
  StepSearch search(best.value, -run_.norms.inner(direction, run_.solutions.descent().change),
                    curvature_.natural_step(), longest, probe_precision);
  while (search.running()) {
    run_.move(run_.nominal, search.step(), direction, trial_);
    const LinePoint trial{search.step(), restored_cost(run_, trial_)};
    best = search.improves(trial.value) ? trial : best;
  }
  return best;
}

/// A variable in much smaller units than the others hardly moves, and Q does not show it. So before
/// the run converges each variable is tried alone, and one that still gains gets a smaller weight.
bool Scaling::rescale_slow_variable() {
  if (layout_.free_variables() < 2 || rescalings_ == 2 * layout_.free_variables()) {
    return false;
  }
  for (int variable = 0; variable < layout_.free_variables(); ++variable) {
    for (int at = 0; at < layout_.free_size(); ++at) {
      direction_[at] =
          layout_.variable_of(at) == variable ? run_.solutions.descent().change[at] : 0;
    }
    project(run_.solutions.basis(), run_.norms, direction_);
    run_.solutions.sweep_forward(direction_);
    const LinePoint best = probe(direction_, infinity);
    const double ratio = best.step / curvature_.natural_step();
    if (ratio > least_step_ratio &&
        restored_cost(run_, run_.nominal) - best.value > least_gain * run_.allowed_cost_error()) {
      for (int at = 0; at < layout_.free_size(); ++at) {
        run_.norms.change_weights[at] /=
            layout_.variable_of(at) == variable ? std::min(ratio, most_step_ratio) : 1;
      }
      ++rescalings_;
      return true;
    }
  }
  return false;
}

} // namespace ocbench::restoration
