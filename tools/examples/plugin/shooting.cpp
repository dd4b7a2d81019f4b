#include "shooting.hpp"

#include <algorithm>
#include <cmath>

using namespace ocbench;

namespace {

constexpr int stages = 4;
constexpr double stage_times[stages + 1] = {0, 0.5, 0.5, 1, 0};
constexpr double stage_weights[stages] = {1.0 / 6, 1.0 / 3, 1.0 / 3, 1.0 / 6};
constexpr int first_steps = 32;
constexpr int most_steps = 8192;

double control_at(const Trajectory& trajectory, int control, double time) {
  const Vector& times = trajectory.times;
  const int row =
      static_cast<int>(std::upper_bound(times.begin() + 1, times.end() - 1, time) - times.begin());
  const double span = times[row] - times[row - 1];
  return std::lerp(trajectory.controls[row - 1][control], trajectory.controls[row][control],
                   span > 0 ? (time - times[row - 1]) / span : 1);
}

/// The largest scaled difference of the states from those on a mesh of twice the steps.
double state_error(const Problem& problem, const Trajectory& coarse, const Trajectory& fine) {
  double worst = 0;
  for (int i = 0; i < problem.state_count(); ++i) {
    double size = problem.states[i].scale;
    double error = 0;
    for (int k = 0; k < coarse.rows(); ++k) {
      size = std::max(size, std::abs(coarse.states[k][i]));
      error = std::max(error, std::abs(coarse.states[k][i] - fine.states[2 * k][i]));
    }
    worst = std::max(worst, error / size);
  }
  return worst;
}

} // namespace

Shooting::Shooting(const Problem& problem, int steps)
    : problem_(problem), model_(problem), steps_(steps),
      length_(1.0 / steps), trajectory_{Vector(steps + 1), Matrix(steps + 1, model_.states()),
                                        Matrix(steps + 1, model_.controls()),
                                        Matrix(steps + 1, model_.states()),
                                        Vector(model_.parameters())},
      stage_states_(stages * steps, model_.states()), stage_controls_(model_.controls()) {
  const auto add = [&](const std::vector<Variable>& variables, double weight) {
    for (const Variable& variable : variables) {
      lower_.push_back(variable.lower);
      upper_.push_back(variable.upper);
      weights_.push_back(weight);
    }
  };
  for (int k = 0; k <= steps; ++k) {
    trajectory_.times[k] = static_cast<double>(k) / steps;
    add(problem.controls, k == 0 || k == steps ? length_ / 2 : length_);
  }
  add(problem.parameters, 1);
  for (int i = 0; i < model_.states(); ++i) {
    trajectory_.states[0][i] = problem.states[i].initial.value_or(0);
  }
}

Vector Shooting::start(const Solution* earlier) const {
  const bool warm = earlier != nullptr && earlier->trajectory.rows() > 1;
  Vector parameters;
  for (const Variable& parameter : problem_.parameters) {
    const double guess = parameter.guess.value_or(0).constant().value_or(0);
    parameters.push_back(std::clamp(guess, parameter.lower, parameter.upper));
  }
  if (warm) {
    parameters = earlier->trajectory.parameters;
  }
  Matrix controls = trajectory_.controls;
  for (int j = 0; j < model_.controls(); ++j) {
    // A guess is a formula, which a model evaluates when it stands in for the running cost.
    Problem guess = problem_;
    guess.running_cost = problem_.controls[j].guess.value_or(0);
    Model formula(guess);
    Vector values(formula.stage_rows());
    for (int k = 0; k <= steps_; ++k) {
      const double time = trajectory_.times[k];
      if (warm) {
        controls[k][j] = control_at(earlier->trajectory, j, time);
      } else {
        formula.stage({time, trajectory_.states[0], controls[k], parameters.data()}, values.data());
        controls[k][j] = values[model_.states()];
      }
    }
  }
  Vector unknowns(controls.begin(), controls.end());
  unknowns.insert(unknowns.end(), parameters.begin(), parameters.end());
  return step(unknowns, 0, unknowns);
}

Vector Shooting::step(Vector from, double length, const Vector& direction) const {
  for (std::size_t i = 0; i < from.size(); ++i) {
    from[i] = std::clamp(from[i] + length * direction[i], lower_[i], upper_[i]);
  }
  return from;
}

double Shooting::dot(const Vector& a, const Vector& b) const {
  double sum = 0;
  for (std::size_t i = 0; i < a.size(); ++i) {
    sum += weights_[i] * a[i] * b[i];
  }
  return sum;
}

Point Shooting::stage_point(int step, int stage) {
  const double share = stage_times[stage];
  for (int j = 0; j < model_.controls(); ++j) {
    stage_controls_[j] =
        (1 - share) * trajectory_.controls[step][j] + share * trajectory_.controls[step + 1][j];
  }
  return {(step + share) * length_, stage_states_[stages * step + stage], stage_controls_.data(),
          trajectory_.parameters.data()};
}

double Shooting::cost(const Vector& unknowns) {
  const int n = model_.states();
  const auto parameters = unknowns.end() - model_.parameters();
  std::copy(unknowns.begin(), parameters, trajectory_.controls.begin());
  std::copy(parameters, unknowns.end(), trajectory_.parameters.begin());
  Matrix& states = trajectory_.states;
  Vector rates(model_.stage_rows()); // with the running cost after them
  double total = 0;
  for (int k = 0; k < steps_; ++k) {
    std::copy_n(states[k], n, states[k + 1]);
    for (int stage = 0; stage < stages; ++stage) {
      for (int i = 0; i < n; ++i) {
        stage_states_[stages * k + stage][i] =
            states[k][i] + length_ * stage_times[stage] * rates[i];
      }
      model_.stage(stage_point(k, stage), rates.data());
      for (int i = 0; i < n; ++i) {
        states[k + 1][i] += length_ * stage_weights[stage] * rates[i];
      }
      total += length_ * stage_weights[stage] * rates[n];
    }
  }
  double terminal = 0;
  model_.terminal({1, states[steps_], nullptr, trajectory_.parameters.data()}, &terminal);
  return total + terminal;
}

/// The chain rule, backwards through the stages of one step.
void Shooting::pull_back(int step, Vector& gradient) {
  const int n = model_.states();
  const int m = model_.controls();
  Matrix& costates = trajectory_.costates;
  Vector weights(model_.stage_rows());
  Vector slopes(model_.stage_columns());
  std::copy_n(costates[step + 1], n, costates[step]);
  for (int stage = stages - 1; stage >= 0; --stage) {
    for (int i = 0; i < n; ++i) {
      weights[i] = length_ * (stage_weights[stage] * costates[step + 1][i] +
                              stage_times[stage + 1] * slopes[i]);
    }
    weights[n] = length_ * stage_weights[stage];
    model_.stage_gradient(stage_point(step, stage), weights.data(), slopes.data());
    for (int i = 0; i < n; ++i) {
      costates[step][i] += slopes[i];
    }
    for (int j = 0; j < m; ++j) {
      gradient[step * m + j] += (1 - stage_times[stage]) * slopes[n + j];
      gradient[(step + 1) * m + j] += stage_times[stage] * slopes[n + j];
    }
    for (int j = 0; j < model_.parameters(); ++j) {
      gradient[(steps_ + 1) * m + j] += slopes[n + m + j];
    }
  }
}

Vector Shooting::gradient() {
  double terminal = 0;
  Vector slopes(model_.terminal_columns());
  model_.terminal_jacobian({1, trajectory_.states[steps_], nullptr, trajectory_.parameters.data()},
                           &terminal, slopes.data());
  Vector result(weights_.size());
  std::copy_n(slopes.begin(), model_.states(), trajectory_.costates[steps_]);
  std::copy_backward(slopes.begin() + model_.states(), slopes.end(), result.end());
  for (int k = steps_ - 1; k >= 0; --k) {
    pull_back(k, result);
  }
  std::transform(result.begin(), result.end(), weights_.begin(), result.begin(), std::divides());
  return result;
}

void Shooting::answer(const Vector& unknowns, Solution& solution) {
  solution.claimed_cost = cost(unknowns);
  gradient();
  solution.trajectory = trajectory_;
  solution.steps = steps_;
}

Solution solve_on_meshes(const Problem& problem, const Request& request, const MeshMethod& method) {
  Solution coarse;
  for (int steps = request.steps.value_or(first_steps); steps <= most_steps || request.steps;
       steps *= 2) {
    Shooting shooting(problem, steps);
    Vector unknowns = shooting.start(coarse.converged() ? &coarse : request.warm_start);
    Solution solution;
    shooting.answer(unknowns, solution);
    if (!std::isfinite(solution.claimed_cost.value_or(0))) {
      solution.end(Status::non_finite, "the cost is not finite at the start");
      return solution;
    }
    // The controls are still the coarse ones, so this is the error of integration alone.
    const bool accurate =
        coarse.converged() &&
        state_error(problem, coarse.trajectory, solution.trajectory) <= request.tolerance;
    method(shooting, unknowns, solution);
    shooting.answer(unknowns, solution);
    const double cost = solution.claimed_cost.value_or(0);
    const bool settled = std::abs(cost - coarse.claimed_cost.value_or(infinity)) <=
                         request.tolerance * std::max(problem.cost_scale, std::abs(cost));
    if (request.steps || !solution.converged() || (accurate && settled)) {
      return solution;
    }
    coarse = std::move(solution);
  }
  coarse.end(Status::iteration_limit, "the finest mesh does not meet the tolerance");
  return coarse;
}
