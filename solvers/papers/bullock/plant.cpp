#include "papers/bullock/plant.hpp"

#include <algorithm>
#include <cmath>

#include "model/standard_form.hpp"
#include "numerics/dense.hpp"
#include "numerics/mesh.hpp"

namespace ocbench::bullock {
namespace {

Problem with_parameters_as_states(const Problem& original, bool with_clock) {
  const int first = original.state_count();
  const int clock = first + original.parameter_count();
  Problem problem = substituted(original, [&](Symbol symbol) -> std::optional<Expression> {
    if (symbol.kind == SymbolKind::parameter) {
      return Expression::state(first + symbol.index);
    }
    if (symbol.kind == SymbolKind::time && with_clock) {
      return Expression::state(clock);
    }
    return {};
  });
  for (const Variable& parameter : original.parameters) {
    problem.states.push_back({parameter});
  }
  problem.parameters.clear();
  if (with_clock) {
    problem.states.push_back({{"t"}, 1, original.initial_time});
  }
  return problem;
}

} // namespace

bool Path::finite() const {
  return std::isfinite(cost + max_norm(residuals) + max_norm(states[steps], states.columns()));
}

Plant::Plant(const Problem& problem, bool with_clock)
    : original_(problem), problem_(with_parameters_as_states(problem, with_clock)),
      model_(problem_), stepper_(states() + 1), state_(states() + 1), control_(controls()),
      end_values_(model_.terminal_rows()) {
  for (int i = 0; i < states(); ++i) {
    if (!state(i).initial) {
      free_states_.push_back(i);
    }
  }
}

double Plant::cost_size(double cost) const { return std::max(problem_.cost_scale, std::abs(cost)); }

Path Plant::empty_path(int steps) const {
  const int rows = steps + 1;
  return {steps,
          Vector(rows),
          Matrix(rows, states()),
          Matrix(rows, controls()),
          Matrix(rows, states()),
          Vector(constraints()),
          Vector(constraints())};
}

Path Plant::to_path(const Trajectory& trajectory) const {
  Path path = empty_path(trajectory.rows() - 1);
  path.times = trajectory.times;
  std::copy(trajectory.controls.begin(), trajectory.controls.end(), path.controls.begin());
  for (int row = 0; row <= path.steps; ++row) {
    double* out = std::copy_n(trajectory.states[row], original_.state_count(), path.states[row]);
    out = std::copy(trajectory.parameters.begin(), trajectory.parameters.end(), out);
    std::fill(out, path.states[row] + states(), path.times[row]);
  }
  for (int i = 0; i < states(); ++i) {
    path.states[0][i] = state(i).initial.value_or(path.states[0][i]);
  }
  return path;
}

Path Plant::starting_path(const Request& request, int steps) const {
  const Vector times = uniform_mesh(original_.initial_time, final_time_at(original_, {}), steps);
  Path path = to_path(starting_trajectory(original_, request, times));
  const Solution* warm = request.warm_start;
  if (warm != nullptr && warm->terminal_multipliers.size() == path.multipliers.size()) {
    path.multipliers = warm->terminal_multipliers;
  }
  return path;
}

void Plant::report(const Path& path, Solution& solution) const {
  const int own = original_.state_count();
  Trajectory trajectory{{}, Matrix(0, own), Matrix(0, controls()), Matrix(0, own)};
  for (int row = 0; row <= path.steps; ++row) {
    // Of several rows at one time, the first and the last describe the jump.
    if (row == 0 || row == path.steps || path.times[row - 1] < path.times[row + 1]) {
      trajectory.times.push_back(path.times[row]);
      trajectory.states.append_row(path.states[row]);
      trajectory.controls.append_row(path.controls[row]);
      trajectory.costates.append_row(path.costates[row]);
    }
  }
  trajectory.parameters.assign(path.states[0] + own,
                               path.states[0] + own + original_.parameter_count());
  solution.trajectory = std::move(trajectory);
  solution.claimed_cost = std::isfinite(path.cost) ? std::optional(path.cost) : std::nullopt;
  solution.terminal_multipliers = path.multipliers;
  solution.steps = path.steps;
}

void Plant::advance(Path& path, int step) {
  const double from = path.times[step];
  const double to = path.times[step + 1];
  const auto rates = [&](int half_steps, const double* state, double* out) {
    const double along = 0.5 * half_steps;
    for (int j = 0; j < controls(); ++j) {
      control_[j] = (1 - along) * path.controls[step][j] + along * path.controls[step + 1][j];
    }
    model_.stage({(1 - along) * from + along * to, state, control_.data()}, out);
  };
  std::copy_n(path.states[step], states(), state_.data());
  state_.back() = 0;
  stepper_.advance(rates, to - from, state_.data(), state_.data());
  std::copy_n(state_.data(), states(), path.states[step + 1]);
  path.cost += state_.back();
}

void Plant::close(Path& path) {
  model_.terminal({path.times[path.steps], path.states[path.steps]}, end_values_.data());
  path.cost += end_values_[0];
  std::copy(end_values_.begin() + 1, end_values_.end(), path.residuals.begin());
}

void Plant::simulate(Path& path) {
  path.cost = 0;
  for (int step = 0; step < path.steps; ++step) {
    advance(path, step);
  }
  close(path);
}

EndExpansion::EndExpansion(Plant& plant)
    : model_(plant.model()), values_(model_.terminal_rows()), weights_(model_.terminal_rows(), 1),
      jacobian_(model_.terminal_rows(), plant.states()), hessian_(plant.states(), plant.states()) {}

void EndExpansion::expand(Path& path) {
  const Point end{path.times[path.steps], path.states[path.steps]};
  std::copy(path.multipliers.begin(), path.multipliers.end(), weights_.begin() + 1);
  model_.terminal_jacobian(end, values_.data(), jacobian_.data());
  model_.terminal_hessian(end, weights_.data(), hessian_.data());
  set_product(path.costates[path.steps], view(jacobian_).transposed(), view(weights_));
}

void EndExpansion::track(const Vector& weights) {
  jacobian_.fill(0);
  hessian_.fill(0);
  for (int i = 0; i < hessian_.rows(); ++i) {
    hessian_[i][i] = weights[i];
  }
}

bool EndExpansion::finite() const {
  return std::isfinite(max_norm(jacobian_) + max_norm(hessian_));
}

int last_tenth(int steps) { return steps - std::max(1, (steps + 5) / 10); }

} // namespace ocbench::bullock
