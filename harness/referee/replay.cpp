#include "referee/replay.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/core.h>

#include "referee/constraint_monitor.hpp"
#include "referee/form.hpp"
#include "referee/integrator.hpp"

namespace ocbench::referee {
namespace {

// A step sees a function of time at seven points, so a pulse of a few ten-thousandths of the
// horizon is noticed even between two distant rows.
constexpr int fewest_steps = 1000;

double step_accuracy(double tolerance) { return std::clamp(1e-6 * tolerance, 1e-14, 1e-11); }

/// The states, the cost, and then the integral of each path constraint's gap. Nothing reads those
/// integrals: they make the steps follow a constraint that changes faster than the states do.
Equations replay_equations(const Problem& problem, const Trajectory& trajectory) {
  Equations equations{problem, trajectory.parameters, {}};
  for (const State& state : problem.states) {
    equations.rates.push_back(state.rate);
  }
  equations.rates.push_back(problem.running_cost);
  for (const Relation& relation : problem.path) {
    equations.rates.push_back(scaled_gap(relation));
  }
  return equations;
}

StepControl step_control(const Problem& problem, const Trajectory& trajectory, double tolerance,
                         const Vector& units) {
  const double horizon = trajectory.times.back() - trajectory.times.front();
  StepControl control{step_accuracy(tolerance), {}, horizon / fewest_steps};
  for (const double unit : units) {
    control.floors.push_back(1e-2 * unit);
  }
  control.floors.push_back(1e-2 * problem.cost_scale);
  control.floors.resize(control.floors.size() + problem.path.size(),
                        1e-10 * horizon / control.accuracy);
  return control;
}

class Replayer {
public:
  /// `units` are the sizes below which the states need no relative accuracy.
  Replayer(const Problem& problem, const Trajectory& trajectory, double tolerance,
           const Vector& units)
      : problem_(problem), trajectory_(trajectory), states_(problem.state_count()),
        integrator_(replay_equations(problem, trajectory),
                    step_control(problem, trajectory, tolerance, units)),
        monitor_(problem, trajectory.parameters, step_accuracy(tolerance)),
        unknowns_(states_ + 1 + problem.path.size()), departures_(states_) {}

  Replay run(const std::vector<int>& cuts) {
    for (int i = 0; i < states_; ++i) {
      unknowns_[i] = problem_.states[i].initial.value_or(returned_state(trajectory_, 0, i));
    }
    Interval interval = interval_at(trajectory_, 0);
    const std::function<void()> scan = [&] { monitor_.scan(interval, integrator_); };
    for (int row = 0; row + 1 < trajectory_.rows(); ++row) {
      interval = interval_after(trajectory_, row);
      if (row == 0 || interval.length() == 0) {
        monitor_.look(interval_at(trajectory_, row), 0, unknowns_);
      }
      const Ending ending = integrator_.cross(interval, unknowns_, scan);
      if (ending != Ending::reached) {
        return broken_off(ending, interval.start + integrator_.offset());
      }
      compare_states(row + 1);
      if (std::binary_search(cuts.begin(), cuts.end(), row + 1)) {
        std::copy_n(trajectory_.states[row + 1], states_, unknowns_.begin());
      }
    }
    monitor_.look(interval_at(trajectory_, trajectory_.rows() - 1), 0, unknowns_);
    return finish();
  }

  double size(int state) const { return monitor_.size(state); }

private:
  void compare_states(int row) {
    for (int i = 0; i < states_; ++i) {
      departures_[i].offer(std::abs(returned_state(trajectory_, row, i) - unknowns_[i]),
                           trajectory_.times[row]);
    }
  }

  Replay finish() {
    Replay result;
    check_states(result.worst);
    monitor_.report(result.worst);

    std::vector<Expression> outputs{problem_.terminal_cost};
    for (const Relation& relation : problem_.terminal) {
      outputs.push_back(scaled_gap(relation));
    }
    Vector values(outputs.size());
    const Interval end = interval_at(trajectory_, trajectory_.rows() - 1);
    Evaluator(problem_, trajectory_.parameters, states_, outputs)(end, 0, unknowns_.data(),
                                                                  values.data());
    for (int i = 0; i < static_cast<int>(problem_.terminal.size()); ++i) {
      const bool equality = problem_.terminal[i].comparison == Comparison::equal;
      result.worst.offer(equality ? std::abs(values[i + 1]) : values[i + 1], end.end,
                         [&] { return relation_name(problem_, "terminal", i); });
    }
    if (result.worst.error == infinity) {
      result.note = fmt::format("the {} is not finite", result.worst.constraint);
    }
    const double cost = unknowns_[states_] + values[0];
    if (std::isfinite(cost)) {
      result.cost = cost;
    } else {
      result.worst = {infinity, "terminal cost", end.end};
      result.note = "the terminal cost is not finite";
    }
    return result;
  }

  void check_states(Violation& worst) const {
    for (int i = 0; i < states_; ++i) {
      const State& state = problem_.states[i];
      const double divisor = monitor_.divisor(i);
      const double first = returned_state(trajectory_, 0, i);
      if (state.initial && !std::isnan(first)) {
        worst.offer(std::abs(first - *state.initial) / divisor, trajectory_.times.front(), [&] {
          return fmt::format("initial value {} = {:.9g}", state.name, *state.initial);
        });
      }
      if (state.final) {
        worst.offer(std::abs(unknowns_[i] - *state.final) / divisor, trajectory_.times.back(), [&] {
          return fmt::format("final value {} = {:.9g}", state.name, *state.final);
        });
      }
      worst.offer(departures_[i].value / divisor, departures_[i].time,
                  [&] { return fmt::format("returned state {} off its replay", state.name); });
    }
  }

  Replay broken_off(Ending ending, double time) const {
    const int unknown = integrator_.hardest_unknown();
    std::string what = "running cost";
    if (unknown < states_) {
      what = "rate of " + problem_.states[unknown].name;
    } else if (unknown > states_) {
      what = relation_name(problem_, "path", unknown - states_ - 1);
    }
    const char* cause = "is not finite";
    if (ending == Ending::too_fast) {
      cause = "escapes to infinity";
    } else if (ending == Ending::too_much_work) {
      cause = "changes too fast to follow within the referee's limit on work";
    }
    return {std::nullopt,
            {infinity, what, time},
            fmt::format("the replay broke off at t = {:.6g}, where the {} {}", time, what, cause)};
  }

  const Problem& problem_;
  const Trajectory& trajectory_;
  int states_;
  Integrator integrator_;
  ConstraintMonitor monitor_;
  Vector unknowns_;
  std::vector<Peak> departures_; ///< of each returned state from the replayed one
};

/// Controls are linear between rows, so their extremes are at the rows.
void check_choices(const Problem& problem, const Trajectory& trajectory, Violation& worst) {
  for (int i = 0; i < problem.control_count(); ++i) {
    const Variable& control = problem.controls[i];
    double divisor = control.scale;
    Peak above;
    Peak below;
    for (int row = 0; row < trajectory.rows(); ++row) {
      const double value = trajectory.controls[row][i];
      divisor = std::max(divisor, std::abs(value));
      above.offer(value - control.upper, trajectory.times[row]);
      below.offer(control.lower - value, trajectory.times[row]);
    }
    worst.offer(above.value / divisor, above.time, [&] { return bound_name(control, true); });
    worst.offer(below.value / divisor, below.time, [&] { return bound_name(control, false); });
  }
  for (int i = 0; i < problem.parameter_count(); ++i) {
    const Variable& parameter = problem.parameters[i];
    const double value = trajectory.parameters[i];
    const double beyond = std::max(value - parameter.upper, parameter.lower - value);
    worst.offer(beyond / std::max(parameter.scale, std::abs(value)), std::nullopt,
                [&] { return bound_name(parameter, value > parameter.upper); });
  }
}

} // namespace

Replay replay(const Problem& problem, const Trajectory& trajectory, double tolerance,
              const std::vector<int>& cuts) {
  Vector units;
  for (const State& state : problem.states) {
    units.push_back(state.scale);
  }
  Replayer first(problem, trajectory, tolerance, units);
  Replay result = first.run(cuts);

  // A state far below its scale may still drive others through a large factor, so it is integrated
  // again to its own size. That fails if it is only round-off, and the first replay then stands.
  bool tiny_states = false;
  for (int i = 0; i < problem.state_count(); ++i) {
    if (first.size(i) > 1e-14 * units[i] && first.size(i) < 1e-4 * units[i]) {
      units[i] = first.size(i);
      tiny_states = true;
    }
  }
  if (result.cost && tiny_states) {
    if (Replay finer = Replayer(problem, trajectory, tolerance, units).run(cuts); finer.cost) {
      result = std::move(finer);
    }
  }
  check_choices(problem, trajectory, result.worst);
  return result;
}

} // namespace ocbench::referee
