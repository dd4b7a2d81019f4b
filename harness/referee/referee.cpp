#include <ocbench/referee.hpp>

#include <algorithm>
#include <cmath>

#include <fmt/core.h>

#include "referee/examination.hpp"
#include "referee/form.hpp"
#include "referee/replay.hpp"

namespace ocbench {
namespace {

using referee::Replay;

/// The units in which disturbances are compared: how far each returned state moves.
Vector state_units(const Problem& problem, const Trajectory& trajectory, double tolerance) {
  Vector units;
  const ErrorScales scales = ErrorScaler(problem)(referee::complete_rows(trajectory), tolerance);
  for (const VariableDivisors& divisors : scales.states) {
    units.push_back(divisors.motion);
  }
  return units;
}

/// Replays the whole horizon, and cuts it only if that fails on unstable dynamics.
Replay measure(const Problem& problem, const Trajectory& trajectory, double tolerance,
               Judgement& judgement) {
  Replay result = referee::replay(problem, trajectory, tolerance);
  if (result.worst.error > tolerance && referee::gives_every_state(trajectory, 0)) {
    referee::Restarts restarts(problem, trajectory, state_units(problem, trajectory, tolerance));
    if (restarts.count() > 0) {
      result = referee::replay(problem, trajectory, tolerance, &restarts);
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
    return (std::abs(cost - reference) - allowance) / replay.scales.cost(reference);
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
  const auto fitted = fitted_to_horizon(problem, trajectory);
  Replay result = measure(problem, fitted ? *fitted : trajectory, tolerance, judgement);
  if (optimum && result.cost) {
    compare_cost(problem, result, tolerance, *optimum, judgement);
  }
  return {std::move(judgement), std::move(result.path), std::move(result.scales)};
}

} // namespace ocbench
