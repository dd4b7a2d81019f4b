#include "optimality/hamiltonian.hpp"

#include <algorithm>
#include <cmath>

#include "referee/linear_solve.hpp"

namespace ocbench::optimality {
namespace {

/// How far from the answer a control with no bound is sought, in units of its distance: for a
/// bound on the cost, for a descent, and for the search of the whole range.
constexpr double convex_reach = 1e4;
constexpr double nearby_reach = 1;
constexpr double whole_reach = 10;
/// A descent ends when it could gain less than this part of the tolerance.
constexpr double negligible_part = 1e-4;
constexpr int most_descent_steps = 60;
/// The search tries so many values of each control alone, and so many of all together.
constexpr int values_of_each = 16;
constexpr int joint_values = 32;
/// The weight that keeps a search near the constraints that involve a control, relative to H's
/// size.
constexpr double penalty_weight = 1e6;

/// Where H is not convex it may fall outside the constraints, which would show nothing.
Expression penalty(const Subject& subject, int phase, const Hamiltonian& hamiltonian) {
  Expression sum;
  for (const StageConstraint& each : hamiltonian.constraints) {
    const auto& [residual, equality] = each.constraint;
    if (depends_on(residual, SymbolKind::control)) {
      const Expression breach =
          (equality ? residual : max(residual, 0)) / subject.distance(each, phase);
      sum = sum + breach * breach;
    }
  }
  return referee::through_algebraics(subject.problem(phase), {sum})[0];
}

} // namespace

Hamiltonian::Hamiltonian(const Subject& subject, int phase)
    : states(subject.problem(phase).state_count()),
      constraints(stage_constraints(subject.problem(phase))) {
  const Problem& problem = subject.problem(phase);
  for (int j = 0; j < static_cast<int>(constraints.size()); ++j) {
    constraint_term =
        constraint_term + Expression::state(2 * states + j) * constraints[j].constraint.residual;
  }
  Expression sum = subject.sign() * problem.running_cost + constraint_term;
  for (int i = 0; i < states; ++i) {
    sum = sum + Expression::state(states + i) * problem.states[i].rate;
  }
  // Each elimination makes one more order of derivatives exact.
  value = referee::through_algebraics(problem, referee::through_algebraics(problem, {sum}))[0];
}

HamiltonianMinimiser::HamiltonianMinimiser(const Subject& subject, int phase,
                                           const Hamiltonian& hamiltonian)
    : problem_(subject.problem(phase)), convex_(subject.convex),
      size_of_h_(subject.cost_unit() / subject.horizon()), best_(problem_.controls.size()) {
  negligible_ = negligible_part * subject.tolerance * size_of_h_;
  std::vector<Symbol> variables;
  for (const int i : true_controls(problem_)) {
    if (problem_.controls[i].lower < problem_.controls[i].upper) {
      controls_.push_back(i);
      variables.push_back({SymbolKind::control, i});
      distances_.push_back(subject.distance(variables.back(), phase));
    }
  }
  count_ = static_cast<int>(controls_.size());
  const Expression breaches =
      convex_ ? 0 : penalty_weight * size_of_h_ * penalty(subject, phase, hamiltonian);
  const Expression value = hamiltonian.value + breaches;
  const std::vector<Expression> slopes = gradient(value, variables);
  for (int k = 0; k < count_; ++k) {
    for (const Symbol symbol : symbols_in({slopes[k]})) {
      coupled_ =
          coupled_ || (count_ > 1 && symbol.kind == SymbolKind::control && symbol != variables[k]);
    }
  }
  affine_ = degrees({value}, {SymbolKind::control})[0] <= 1;
  std::vector<Expression> outputs{value};
  outputs.insert(outputs.end(), slopes.begin(), slopes.end());
  outputs.resize(1 + count_ + (coupled_ ? count_ * count_ : count_));
  for (const SparseEntry& entry : jacobian(slopes, variables)) {
    outputs[1 + count_ + (coupled_ ? entry.row * count_ + entry.column : entry.row)] = entry.value;
  }
  outputs.push_back(breaches);
  derivatives_.emplace(problem_, subject.parameters(), hamiltonian.width(), outputs);
  outputs_.resize(outputs.size());
  low_ = high_ = step_ = Vector(count_);
  brackets_ = Matrix(count_, 2);
  system_ = Matrix(coupled_ ? count_ : 0, count_);
}

void HamiltonianMinimiser::set_range(const Instant& instant, double reach) {
  for (int k = 0; k < count_; ++k) {
    const Variable& control = problem_.controls[controls_[k]];
    const double given = instant.interval.control(controls_[k], instant.offset);
    const double room = reach * distances_[k];
    low_[k] = control.lower > -infinity ? control.lower : std::min(given, control.upper) - room;
    high_[k] = control.upper < infinity ? control.upper : std::max(given, control.lower) + room;
  }
}

double HamiltonianMinimiser::evaluate(const Instant& instant, const Vector& controls) {
  (*derivatives_)({instant.interval.start, instant.interval.end, controls.data(), controls.data()},
                  instant.offset, instant.values, outputs_.data());
  return std::isfinite(outputs_[0]) ? outputs_[0] : infinity;
}

double HamiltonianMinimiser::nearby_excess(const Instant& instant) {
  set_range(instant, convex_ ? convex_reach : nearby_reach);
  for (int i = 0; i < problem_.control_count(); ++i) {
    best_[i] = instant.interval.control(i, instant.offset);
  }
  least_ = evaluate(instant, best_);
  // The answer's own breach of the constraints is the referee's business, and promises no gain.
  const double given = least_ - outputs_.back();
  exact_ = descend(instant, least_) && !ran_off() && exact_;
  least_ = std::min(least_, given);
  return given - least_;
}

double HamiltonianMinimiser::further_excess(const Instant& instant) {
  if (convex_ || affine_) {
    return 0;
  }
  set_range(instant, whole_reach);
  const Vector nearby = best_;
  Vector leader;
  double lowest = infinity;
  // A point in the basin that the descent has found would only lead there again.
  const auto offer = [&](const Vector& point, double from_nearby) {
    const double value = from_nearby > 1.5 / values_of_each ? evaluate(instant, point) : infinity;
    if (value < lowest) {
      lowest = value;
      leader = point;
    }
  };
  const auto move = [&](Vector& point, int k, double part) {
    point[controls_[k]] = std::lerp(low_[k], high_[k], part);
    return std::abs(point[controls_[k]] - nearby[controls_[k]]) / (high_[k] - low_[k]);
  };
  for (int k = 0; k < count_; ++k) {
    Vector point = nearby;
    for (int step = 0; step <= values_of_each; ++step) {
      offer(point, move(point, k, static_cast<double>(step) / values_of_each));
    }
  }
  referee::Scatter scatter;
  Vector point = nearby;
  for (int trial = 0; coupled_ && trial < joint_values; ++trial) {
    double farthest = 0;
    for (int k = 0; k < count_; ++k) {
      farthest = std::max(farthest, move(point, k, std::clamp(0.5 + 0.6 * scatter(), 0.0, 1.0)));
    }
    offer(point, farthest);
  }
  if (lowest < infinity) {
    best_ = leader;
    lowest = evaluate(instant, best_);
    descend(instant, lowest);
  }
  if (!(lowest < least_ - negligible_)) {
    best_ = nearby;
    return 0;
  }
  return least_ - lowest;
}

bool HamiltonianMinimiser::ran_off() const {
  for (int k = 0; k < count_; ++k) {
    const Variable& control = problem_.controls[controls_[k]];
    const double value = best_[controls_[k]];
    if ((value <= low_[k] && control.lower == -infinity) ||
        (value >= high_[k] && control.upper == infinity)) {
      return true;
    }
  }
  return false;
}

/// The outputs are those at `best_`, where H is `value`. Returns whether it reached a minimum.
bool HamiltonianMinimiser::descend(const Instant& instant, double& value) {
  return coupled_ ? descend_by_newton(instant, value) : descend_separately(instant, value);
}

/// Each control keeps a bracket on its slope's change of sign, which also finds the tip of a kink.
bool HamiltonianMinimiser::descend_separately(const Instant& instant, double& value) {
  trial_ = best_;
  for (int k = 0; k < count_; ++k) {
    brackets_[k][0] = -infinity;
    brackets_[k][1] = infinity;
  }
  for (int round = 0; round < most_descent_steps; ++round) {
    bool moved = false;
    for (int k = 0; k < count_; ++k) {
      double& control = trial_[controls_[k]];
      double* bracket = brackets_[k];
      // Beyond the edge of H's domain the way back leads to the best point.
      const bool rises = std::isnan(slope(k)) ? control > best_[controls_[k]] : slope(k) > 0;
      bracket[rises ? 1 : 0] = control;
      const double end = rises ? std::max(low_[k], bracket[0]) : std::min(high_[k], bracket[1]);
      const double newton = control - slope(k) / curvature(k, k);
      const bool inside = curvature(k, k) > 0 && (rises ? newton > end : newton < end);
      if (slope(k) * (control - (inside ? newton : end)) <= negligible_) {
        continue;
      }
      const bool tried = end == bracket[rises ? 0 : 1];
      control = inside ? newton : tried ? (control + end) / 2 : end;
      moved = true;
    }
    if (!moved) {
      return true;
    }
    if (const double reached = evaluate(instant, trial_); reached < value) {
      value = reached;
      best_ = trial_;
    }
  }
  return false;
}

/// A step in the controls that are not held at a bound. Returns the fall that its slope promises.
double HamiltonianMinimiser::newton_step(double damping) {
  const auto held = [&](int k) {
    const double value = best_[controls_[k]];
    return slope(k) > 0 ? value <= low_[k] : value >= high_[k];
  };
  for (int k = 0; k < count_; ++k) {
    for (int j = 0; j < count_; ++j) {
      system_[k][j] = held(k) || held(j) ? 0 : curvature(k, j) * distances_[k] * distances_[j];
    }
    system_[k][k] += (held(k) ? 1 : damping) * size_of_h_;
    step_[k] = held(k) ? 0 : -slope(k) * distances_[k];
  }
  if (!referee::factorise_definite(system_)) {
    return -1;
  }
  referee::solve_definite(system_, step_.data());
  double promised = 0;
  for (int k = 0; k < count_; ++k) {
    step_[k] *= distances_[k];
    promised -= slope(k) * step_[k];
  }
  return promised;
}

/// Newton's method within the bounds, damped as by Levenberg and Marquardt.
bool HamiltonianMinimiser::descend_by_newton(const Instant& instant, double& value) {
  constexpr double least_damping = 1e-9;
  double damping = least_damping;
  for (int round = 0; round < most_descent_steps; ++round) {
    const double promised = newton_step(damping);
    if (promised >= 0 && promised <= negligible_) {
      return damping == least_damping;
    }
    if (promised > 0) {
      trial_ = best_;
      for (int k = 0; k < count_; ++k) {
        trial_[controls_[k]] = std::clamp(best_[controls_[k]] + step_[k], low_[k], high_[k]);
      }
      if (const double reached = evaluate(instant, trial_); reached < value) {
        value = reached;
        best_ = trial_;
        damping = std::max(least_damping, damping / 1e3);
        continue;
      }
      evaluate(instant, best_);
    }
    damping = std::max(1e-3, 10 * damping);
  }
  return false;
}

} // namespace ocbench::optimality
