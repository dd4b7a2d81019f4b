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

// Beyond so many steps between rows, the path keeps only as many more, evenly spaced.
constexpr int steps_kept = 10'000;

// A returned state counts as held still if it moves less than this part of its error.
constexpr double held_motion = 1e-2;

double step_accuracy(double tolerance) { return std::clamp(1e-6 * tolerance, 1e-14, 1e-11); }

/// What a replay needs to know in advance, and can only learn from an earlier one.
struct Resolution {
  Vector units; ///< the sizes below which the states need no relative accuracy
  ErrorScales scales;
};

Resolution first_resolution(const Problem& problem) {
  Resolution resolution;
  for (const State& state : problem.states) {
    resolution.units.push_back(state.scale);
    resolution.scales.states.push_back({state.scale, state.scale, state.scale, state.scale});
  }
  resolution.scales.path.resize(problem.path.size());
  return resolution;
}

/// The states, the cost, and then the integral of each path constraint's gap. Nothing reads those
/// integrals: they make the steps follow a constraint that changes faster than the states do.
Equations replay_equations(const Problem& problem, const Trajectory& trajectory,
                           const ErrorScales& scales) {
  Equations equations{problem, trajectory.parameters, {}};
  for (const State& state : problem.states) {
    equations.rates.push_back(state.rate);
  }
  equations.rates.push_back(problem.running_cost);
  for (std::size_t i = 0; i < problem.path.size(); ++i) {
    equations.rates.push_back(scaled_gap(sides_of(problem.path[i]), scales.path[i]));
  }
  return equations;
}

StepControl step_control(const Problem& problem, const Trajectory& trajectory, double tolerance,
                         const Resolution& resolution) {
  const double horizon = trajectory.times.back() - trajectory.times.front();
  StepControl control{step_accuracy(tolerance), {}, horizon / fewest_steps};
  for (const double unit : resolution.units) {
    control.floors.push_back(1e-2 * unit);
  }
  control.floors.push_back(1e-2 * std::min(problem.cost_scale, resolution.scales.cost_limits.most));
  control.floors.resize(control.floors.size() + problem.path.size(),
                        1e-10 * horizon / control.accuracy);
  return control;
}

class Replayer {
public:
  Replayer(const Problem& problem, const Trajectory& trajectory, double tolerance,
           const Resolution& resolution)
      : problem_(problem), trajectory_(trajectory), tolerance_(tolerance),
        states_(problem.state_count()),
        integrator_(replay_equations(problem, trajectory, resolution.scales),
                    step_control(problem, trajectory, tolerance, resolution)),
        monitor_(problem, trajectory.parameters, resolution.scales, step_accuracy(tolerance)),
        unknowns_(states_ + 1 + problem.path.size()),
        departures_(states_), path_{.states = Matrix(0, states_),
                                    .controls = Matrix(0, problem.control_count()),
                                    .parameters = trajectory.parameters},
        controls_(problem.control_count()) {}

  Replay run(Restarts* restarts) {
    for (int i = 0; i < states_; ++i) {
      unknowns_[i] = problem_.states[i].initial.value_or(returned_state(trajectory_, 0, i));
    }
    Interval interval = interval_at(trajectory_, 0);
    const std::function<void()> scan = [&] {
      monitor_.scan(interval, integrator_);
      keep_step(interval);
    };
    for (int row = 0; row + 1 < trajectory_.rows(); ++row) {
      interval = interval_after(trajectory_, row);
      keep(interval_at(trajectory_, row), 0, unknowns_);
      if (row == 0 || interval.length() == 0) {
        monitor_.check(interval_at(trajectory_, row), 0, unknowns_);
      }
      const Ending ending = integrator_.cross(interval, unknowns_, scan);
      if (ending != Ending::reached) {
        return broken_off(ending, interval.start + integrator_.offset());
      }
      compare_states(row + 1);
      if (restarts != nullptr) {
        restarts->apply(row + 1, unknowns_.data());
      }
    }
    interval = interval_at(trajectory_, trajectory_.rows() - 1);
    keep(interval, 0, unknowns_);
    monitor_.check(interval, 0, unknowns_);
    return finish();
  }

  /// Whether the errors that `run` measured call for a second replay, which then gets `resolution`.
  bool refine(const Replay& result, Resolution& resolution) const {
    bool needed = false;
    // A state far below its scale may still drive others through a large factor, so it is
    // integrated again to its own size.
    for (int i = 0; i < states_; ++i) {
      double size = 0;
      for (int row = 0; row < result.path.rows(); ++row) {
        size = std::max(size, std::abs(result.path.states[row][i]));
      }
      double& unit = resolution.units[i];
      if (size > 0 && size < 1e-4 * unit &&
          (size > 1e-14 * unit || result.scales.states[i].motion < 1e-4 * unit)) {
        unit = size;
        needed = true;
      }
    }
    for (int i = 0; i < static_cast<int>(problem_.path.size()); ++i) {
      const DivisorLimits& limits = result.scales.path[i];
      needed = needed || limits.least > 1 || limits.most < std::max(1.0, monitor_.relation_size(i));
    }
    resolution.scales = result.scales;
    return needed || result.scales.cost_limits.most < 1e-4 * problem_.cost_scale;
  }

private:
  void keep(const Interval& interval, double offset, const Vector& states) {
    for (int i = 0; i < problem_.control_count(); ++i) {
      controls_[i] = interval.control(i, offset);
    }
    path_.times.push_back(interval.start + offset);
    path_.states.append_row(states.data());
    path_.controls.append_row(controls_.data());
  }

  void keep_step(const Interval& interval) {
    const double offset = integrator_.offset();
    const double horizon = trajectory_.times.back() - trajectory_.times.front();
    if (offset > 0 && (++steps_between_rows_ <= steps_kept ||
                       interval.start + offset > path_.times.back() + horizon / steps_kept)) {
      keep(interval, offset, integrator_.unknowns_at(0));
    }
  }

  void compare_states(int row) {
    for (int i = 0; i < states_; ++i) {
      const double returned = returned_state(trajectory_, row, i);
      departures_[i].offer(std::abs(returned - unknowns_[i]), trajectory_.times[row],
                           {unknowns_[i], returned});
    }
  }

  Replay finish() {
    Replay result;
    result.scales = ErrorScaler(problem_)(path_, tolerance_);
    result.path = std::move(path_);
    check_states(result.scales, result.worst);
    monitor_.report(result.scales, result.worst);

    std::vector<Expression> outputs{problem_.terminal_cost};
    for (const Relation& relation : problem_.terminal) {
      const Sides sides = sides_of(relation);
      outputs.insert(outputs.end(), {sides.reached, sides.wanted});
    }
    Vector values(outputs.size());
    const Interval end = interval_at(trajectory_, trajectory_.rows() - 1);
    Evaluator(problem_, trajectory_.parameters, states_, outputs)(end, 0, unknowns_.data(),
                                                                  values.data());
    for (int i = 0; i < static_cast<int>(problem_.terminal.size()); ++i) {
      const Miss miss{values[2 * i + 1], values[2 * i + 2]};
      const double gap = scaled_gap(miss, result.scales.terminal[i]);
      const int sign = sides_of(problem_.terminal[i]).sign;
      result.worst.offer(sign == 0 ? std::abs(gap) : sign * gap, end.end, miss,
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

  /// Where the answer holds a state still, the replay's motion is only the error to be measured.
  double departure_divisor(int i, const ErrorScales& scales) const {
    const State& state = problem_.states[i];
    double low = infinity;
    double high = -infinity;
    for (int row = 0; row < trajectory_.states.rows(); ++row) {
      low = std::min(low, trajectory_.states[row][i]);
      high = std::max(high, trajectory_.states[row][i]);
    }
    const bool travels = state.initial && state.final && *state.initial != *state.final;
    const bool held = !travels && high - low <= held_motion * departures_[i].value;
    return held ? std::max(state.scale, scales.states[i].motion) : scales.states[i].motion;
  }

  void check_states(const ErrorScales& scales, Violation& worst) const {
    for (int i = 0; i < states_; ++i) {
      const State& state = problem_.states[i];
      const auto check_end = [&](const char* end, double time, const Miss& miss) {
        worst.offer(std::abs(miss.reached - miss.wanted) / scales.states[i].ends, time, miss, [&] {
          return fmt::format("{} value {} = {:.9g}", end, state.name, miss.wanted);
        });
      };
      const double first = returned_state(trajectory_, 0, i);
      if (state.initial && !std::isnan(first)) {
        check_end("initial", trajectory_.times.front(), {first, *state.initial});
      }
      if (state.final) {
        check_end("final", trajectory_.times.back(), {unknowns_[i], *state.final});
      }
      worst.offer(departures_[i], departure_divisor(i, scales),
                  [&] { return fmt::format("returned state {} off its replay", state.name); });
    }
  }

  Replay broken_off(Ending ending, double time) {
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
            fmt::format("the replay broke off at t = {:.6g}, where the {} {}", time, what, cause),
            std::move(path_)};
  }

  const Problem& problem_;
  const Trajectory& trajectory_;
  double tolerance_;
  int states_;
  Integrator integrator_;
  ConstraintMonitor monitor_;
  Vector unknowns_;
  std::vector<Peak> departures_; ///< of each returned state from the replayed one
  Trajectory path_;
  Vector controls_;
  int steps_between_rows_ = 0;
};

void check_bounds(const Variable& variable, const VariableDivisors& divisors, double value,
                  std::optional<double> time, Violation& worst) {
  worst.offer((value - variable.upper) / divisors.upper, time, {value, variable.upper},
              [&] { return bound_name(variable, true); });
  worst.offer((variable.lower - value) / divisors.lower, time, {value, variable.lower},
              [&] { return bound_name(variable, false); });
}

/// Controls are linear between rows, so their extremes are at the rows.
void check_choices(const Problem& problem, const Trajectory& trajectory, Replay& result) {
  for (int i = 0; i < problem.control_count(); ++i) {
    for (int row = 0; row < trajectory.rows(); ++row) {
      check_bounds(problem.controls[i], result.scales.controls[i], trajectory.controls[row][i],
                   trajectory.times[row], result.worst);
    }
  }
  for (int i = 0; i < problem.parameter_count(); ++i) {
    check_bounds(problem.parameters[i], result.scales.parameters[i], trajectory.parameters[i], {},
                 result.worst);
  }
}

} // namespace

Replay replay(const Problem& problem, const Trajectory& trajectory, double tolerance,
              Restarts* restarts) {
  Resolution resolution = first_resolution(problem);
  Replayer first(problem, trajectory, tolerance, resolution);
  Replay result = first.run(restarts);
  if (result.cost && first.refine(result, resolution)) {
    Replay finer = Replayer(problem, trajectory, tolerance, resolution).run(restarts);
    if (!finer.cost) {
      // A state that is only round-off cannot be integrated to its own size.
      resolution.units = first_resolution(problem).units;
      resolution.scales.cost_limits = {};
      finer = Replayer(problem, trajectory, tolerance, resolution).run(restarts);
    }
    result = std::move(finer);
  }
  if (result.cost) {
    check_choices(problem, trajectory, result);
  }
  return result;
}

} // namespace ocbench::referee
