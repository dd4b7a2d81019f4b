#include <ocbench/referee.hpp>

#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include "referee/examination.hpp"
#include "referee/form.hpp"
#include "referee/replay.hpp"

namespace ocbench {
namespace {

using referee::Replay;
using referee::Schedule;

/// The units in which disturbances are compared: how far each returned state moves. There are none
/// unless the answer gives every state at some rows.
Vector state_units(const NormalForm& form, const Schedule& schedule, double tolerance) {
  const Trajectory& answer = schedule.trajectory;
  const Problem& first = form.phases[0].problem;
  Trajectory complete{.states = Matrix(0, first.state_count()),
                      .controls = Matrix(0, first.control_count()),
                      .parameters = answer.parameters};
  Vector states(first.state_count());
  Vector controls(first.control_count());
  for (int row = 0; row < answer.rows(); ++row) {
    if (schedule.is_complete(row)) {
      std::copy_n(answer.states[row], form.own_states, states.begin());
      std::transform(answer.controls[row], answer.controls[row] + controls.size(), controls.begin(),
                     [](double value) { return std::isfinite(value) ? value : 0; });
      complete.times.push_back(answer.times[row]);
      complete.states.append_row(states.data());
      complete.controls.append_row(controls.data());
    }
  }
  Vector units;
  if (complete.rows() > 1) {
    const ErrorScales scales = ErrorScaler(first)(complete, tolerance);
    for (int i = 0; i < form.own_states; ++i) {
      units.push_back(scales.states[i].motion);
    }
  }
  return units;
}

/// The phases' paths end to end, with the problem's own states.
Trajectory joined(const NormalForm& form, const std::vector<Trajectory>& paths) {
  Trajectory whole{.states = Matrix(0, form.own_states),
                   .controls = Matrix(0, paths[0].controls.columns()),
                   .parameters = paths[0].parameters};
  for (const Trajectory& path : paths) {
    for (int row = 0; row < path.rows(); ++row) {
      whole.times.push_back(path.times[row]);
      whole.states.append_row(path.states[row]);
      whole.controls.append_row(path.controls[row]);
    }
  }
  return whole;
}

/// Replays the whole horizon, and cuts it only if that fails on unstable dynamics.
Replay measure(const NormalForm& form, const Schedule& schedule, double tolerance,
               Judgement& judgement) {
  Replay result = referee::replay(form, schedule, tolerance);
  const Vector units =
      result.worst.error > tolerance ? state_units(form, schedule, tolerance) : Vector();
  if (!units.empty()) {
    referee::Restarts restarts(form, schedule, units);
    if (restarts.count() > 0) {
      result = referee::replay(form, schedule, tolerance, &restarts);
      judgement.replay_pieces = restarts.count() + 1;
      result.note += fmt::format(
          "{}the dynamics amplify a disturbance more than 10,000 times, so the horizon was "
          "replayed in {} pieces, with a jump to the returned state in the unstable directions",
          result.note.empty() ? "" : "; ", judgement.replay_pieces);
    }
  }
  const referee::Violation& worst = result.worst;
  judgement.cost = result.cost;
  if (std::isfinite(worst.error)) {
    judgement.constraint_error = worst.error;
    judgement.worst_miss = 0;
    if (worst.error > 0) {
      judgement.worst_miss = std::abs(worst.miss.reached - worst.miss.wanted);
      judgement.worst_reached = worst.miss.reached;
      judgement.worst_wanted = worst.miss.wanted;
    }
  }
  judgement.worst_constraint = worst.constraint;
  judgement.worst_time = worst.time;
  judgement.note = result.note;
  judgement.verdict = worst.error <= tolerance ? Verdict::feasible : Verdict::infeasible;
  return result;
}

void compare_cost(const Problem& problem, const Replay& replay, double tolerance,
                  const Optimum& optimum, Judgement& judgement) {
  const double cost = *replay.cost;
  const auto error_from = [&](double reference, double allowance) {
    return (std::abs(cost - reference) - allowance) / replay.scales.phases[0].cost(reference);
  };
  judgement.cost_error = error_from(optimum.cost, 0);
  if (judgement.verdict == Verdict::infeasible) {
    return;
  }
  if (error_from(optimum.cost, optimum.uncertainty) <= tolerance) {
    judgement.verdict = Verdict::optimal;
  } else if ((cost < optimum.cost) == (problem.sense == Sense::minimize)) {
    judgement.verdict = Verdict::beats_reference;
  } else {
    double nearest = tolerance;
    for (const double other : optimum.other_optima) {
      if (error_from(other, optimum.uncertainty) <= nearest) {
        nearest = error_from(other, optimum.uncertainty);
        judgement.local_optimum = other;
      }
    }
  }
}

} // namespace

std::string_view to_text(Verdict verdict) {
  switch (verdict) {
  case Verdict::optimal:
    return "optimal";
  case Verdict::beats_reference:
    return "beats-reference";
  case Verdict::feasible:
    return "feasible";
  case Verdict::infeasible:
    return "infeasible";
  case Verdict::none:
    break;
  }
  return "none";
}

Judgement judge(const Problem& problem, const Trajectory& trajectory, double tolerance,
                const std::optional<Optimum>& optimum) {
  return referee::examine(problem, trajectory, tolerance, optimum).judgement;
}

referee::Examination referee::examine(const Problem& problem, const Trajectory& trajectory,
                                      double tolerance, const std::optional<Optimum>& optimum) {
  return examine(problem, normal_form(problem), trajectory, tolerance, optimum);
}

referee::Examination referee::examine(const Problem& problem, const NormalForm& form,
                                      const Trajectory& trajectory, double tolerance,
                                      const std::optional<Optimum>& optimum) {
  Judgement judgement;
  if (optimum) {
    judgement.reference_cost = optimum->cost;
  }
  if (trajectory.empty()) {
    return {judgement};
  }
  if (const auto fault = malformation(problem, trajectory, tolerance)) {
    judgement.verdict = Verdict::infeasible;
    judgement.note = "the trajectory cannot be replayed: " + *fault;
    return {judgement};
  }
  Schedule schedule = make_schedule(form, trajectory, tolerance);
  Replay result = measure(form, schedule, tolerance, judgement);
  if (optimum && result.cost) {
    compare_cost(problem, result, tolerance, *optimum, judgement);
  }
  return {std::move(judgement), joined(form, result.paths), std::move(schedule), std::move(result)};
}

} // namespace ocbench
