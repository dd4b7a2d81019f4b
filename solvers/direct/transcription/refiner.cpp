#include "direct/transcription/refiner.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "direct/transcription/refinement.hpp"
#include "direct/transcription/sampling.hpp"

namespace ocbench::transcription {
namespace {

constexpr int most_meshes = 40;
/// A first mesh that misses the cost by this share may also have led to a poor local optimum.
constexpr double unresolved = 0.05;
/// A mesh whose cost error is this many tolerances will not be the last. It is solved only to the
/// second share of that error.
constexpr double far_from_last = 3e3;
constexpr double rough_solve_share = 1e-4;
/// While the states drift, the defects are solved more tightly, down to this share of the
/// tolerance.
constexpr double least_feasibility_share = 1e-5;
/// A solve is repeated if the cost's unit has turned out this many times smaller than it assumed.
constexpr double misjudged_unit = 10;
/// The share of the tolerance that quadratic controls may use up before they become rows.
constexpr double quadratic_share = 0.7;

int stop_count(const SegmentedProblem& problem) {
  std::size_t count = 0;
  for (const Segment& segment : problem.segments) {
    count += segment.stops.size();
  }
  return static_cast<int>(count);
}

} // namespace

Refiner::Refiner(const SegmentedProblem& problem, const Request& request, MeshSolver& solver)
    : problem_(problem), request_(request), solver_(solver) {}

/// A solve on a given mesh never needs these, so they are compiled at their first use.
void Refiner::prepare() {
  if (!estimator_) {
    estimator_.emplace(problem_);
    unit_finder_.emplace(problem_);
  }
}

Refiner::Assessment Refiner::assess(const MeshSolution& solution, double tolerance) {
  prepare();
  Assessment found{(*unit_finder_)(solution.extremal, solver_.scales_of(solution), tolerance), {}};
  found.errors = (*estimator_)(solution.extremal, found.units, tolerance);
  return found;
}

bool Refiner::confirms(const Extremal& extremal) {
  prepare();
  const double tolerance = request_.tolerance;
  const Scales scales =
      solver_.scaler().from_solution(extremal, solver_.scaler().from_guess(extremal));
  const Units units = (*unit_finder_)(extremal, scales, tolerance);
  const Drift drift = estimator_->drift(extremal, units, tolerance);
  return std::max(drift.cost, drift.constraints()) <= tolerance;
}

Outcome Refiner::as_it_is(MeshSolution solution) {
  Outcome outcome;
  outcome.solution.end(solution.ending.status, solution.ending.message);
  outcome.solution.steps = solution.extremal.steps();
  if (solution.extremal.quadratic_controls && solution.converged()) {
    // On a given mesh, the rows should add little to the errors that it has anyway.
    const double tolerance = request_.tolerance;
    const auto [units, errors] = assess(solution, tolerance);
    const double allowed = tolerance + 2 * errors.drift.constraints();
    solution.extremal =
        with_straight_controls(problem_, solution.extremal, *estimator_, units, tolerance,
                               {tolerance + 2 * errors.drift.cost, allowed, allowed})
            .extremal;
  }
  outcome.extremal = std::move(solution.extremal);
  return outcome;
}

Outcome Refiner::conclude(MeshSolution solution, int meshes, Assessment assessment) {
  ErrorEstimate& errors = assessment.errors;
  Outcome outcome;
  Solution& result = outcome.solution;
  result.end(solution.ending.status, solution.ending.message);
  result.steps = solution.extremal.steps();
  if (solution.extremal.quadratic_controls && errors.worst() < 1) {
    const double tolerance = std::max(request_.tolerance, errors.worst());
    const double allowed = tolerance / ErrorEstimate::safety;
    Sampled sampled =
        with_straight_controls(problem_, solution.extremal, *estimator_, assessment.units,
                               tolerance, {allowed - errors.cost_error, allowed, allowed});
    errors.drift = sampled.drift;
    solution.extremal = std::move(sampled.extremal);
    if (result.converged() && !(errors.worst() <= request_.tolerance)) {
      result.end(Status::stalled, "rows with straight controls cannot follow the quadratic ones");
    }
  }
  outcome.extremal = std::move(solution.extremal);
  result.details["meshes"] = std::int64_t{meshes};
  result.details["scheme"] = name_of(solution.scheme);
  if (errors.worst() < infinity) {
    result.details["estimated_cost_error"] = errors.cost();
    result.details["estimated_constraint_error"] = errors.constraints();
  }
  if (!result.converged()) {
    result.message += fmt::format(
        "; on {} steps the estimated errors are {:.1e} in the cost and {:.1e} in the constraints",
        result.steps, errors.cost(), errors.constraints());
  }
  return outcome;
}

Outcome Refiner::refine(MeshSolution current, const Challenge& challenge) {
  // The nodes that the problem itself fixes do not count against the limit.
  const auto most_steps = request_.options.integer("max_steps");
  const int fixed_steps = 2 * stop_count(problem_);
  const double tight = solve_share * request_.tolerance;
  for (int meshes = 1;; ++meshes) {
    const Scheme scheme = current.scheme;
    Assessment assessment = assess(current, request_.tolerance);
    const ErrorEstimate& errors = assessment.errors;
    const double unit = assessment.units.cost;
    const bool solved_tightly =
        solver_.optimality <= tight && cost_unit(problem_.shared(), current.scales,
                                                 current.extremal.cost) <= misjudged_unit * unit;
    const auto tolerance_for = [&](Scheme used) {
      return request_.tolerance * (used == Scheme::radau ? quadratic_share : 1);
    };
    if (errors.worst() <= tolerance_for(scheme) && solved_tightly) {
      return conclude(std::move(current), meshes, std::move(assessment));
    }

    const Meshes finer =
        refined_meshes(problem_, current.extremal, errors, tolerance_for(scheme), scheme);
    at_mesh_limit_ = step_count(finer) - fixed_steps > most_steps;
    if (at_mesh_limit_ || meshes == most_meshes) {
      current.ending.end(
          Status::iteration_limit,
          at_mesh_limit_
              ? fmt::format("the next mesh would have over {} steps (max_steps)", most_steps)
              : fmt::format("the errors are not resolved after {} meshes", meshes));
      return conclude(std::move(current), meshes, std::move(assessment));
    }
    const double cost_error = std::min(errors.cost_error, 1.0);
    solver_.optimality = errors.cost_error > far_from_last * request_.tolerance
                             ? std::max(tight, rough_solve_share * cost_error)
                             : tight;
    solver_.most_cost_unit = assessment.units.most_cost;
    if (errors.drift.states > request_.tolerance && meshes > 1) {
      solver_.feasibility =
          std::max(solver_.feasibility / 10, least_feasibility_share * request_.tolerance);
    }
    MeshSolution next =
        solver_.from_solution(scheme, finer, current, Between::curves, cost_error * unit);
    if (meshes == 1 && errors.cost_error > unresolved && challenge) {
      challenge(next);
    }
    if (!next.converged()) {
      current.ending.end(next.ending.status, "on a finer mesh, " + next.ending.message);
      return conclude(std::move(current), meshes, std::move(assessment));
    }
    current = std::move(next);
  }
}

} // namespace ocbench::transcription
