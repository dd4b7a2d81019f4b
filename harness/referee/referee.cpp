#include <ocbench/referee.hpp>

#include <algorithm>
#include <cmath>

#include <fmt/core.h>

#include "referee/form.hpp"
#include "referee/instability.hpp"
#include "referee/replay.hpp"

namespace ocbench {
namespace {

using referee::Replay;

/// Replays the whole horizon, and cuts it only if that fails on unstable dynamics.
void measure(const Problem& problem, const Trajectory& trajectory, double tolerance,
             Judgement& judgement) {
  Replay result = referee::replay(problem, trajectory, tolerance);
  if (result.worst.error > tolerance) {
    if (const auto cuts = referee::cuts_for_instability(problem, trajectory); !cuts.empty()) {
      result = referee::replay(problem, trajectory, tolerance, cuts);
      judgement.replay_pieces = static_cast<int>(cuts.size()) + 1;
      result.note +=
          fmt::format("{}the dynamics amplify a disturbance more than 10,000 times, so "
                      "the horizon was replayed in {} pieces, each from the returned state",
                      result.note.empty() ? "" : "; ", judgement.replay_pieces);
    }
  }
  judgement.cost = result.cost;
  if (std::isfinite(result.worst.error)) {
    judgement.constraint_error = result.worst.error;
  }
  judgement.worst_constraint = result.worst.constraint;
  judgement.worst_time = result.worst.time;
  judgement.note = result.note;
  judgement.verdict = result.worst.error <= tolerance ? Verdict::feasible : Verdict::infeasible;
}

void compare_cost(const Problem& problem, double cost, double tolerance, const Optimum& optimum,
                  Judgement& judgement) {
  const auto error_from = [&](double reference, double allowance) {
    return (std::abs(cost - reference) - allowance) /
           std::max(problem.cost_scale, std::abs(reference));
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
  Judgement judgement;
  if (optimum) {
    judgement.reference_cost = optimum->cost;
  }
  if (trajectory.empty()) {
    return judgement;
  }
  if (const auto fault = referee::malformation(problem, trajectory, tolerance)) {
    judgement.verdict = Verdict::infeasible;
    judgement.note = "the trajectory cannot be replayed: " + *fault;
    return judgement;
  }
  const auto fitted = referee::fitted_to_horizon(problem, trajectory);
  measure(problem, fitted ? *fitted : trajectory, tolerance, judgement);
  if (optimum && judgement.cost) {
    compare_cost(problem, *judgement.cost, tolerance, *optimum, judgement);
  }
  return judgement;
}

} // namespace ocbench
