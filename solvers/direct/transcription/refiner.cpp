#include "direct/transcription/refiner.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include <fmt/format.h>

#include "direct/transcription/determined_controls.hpp"
#include "direct/transcription/refinement.hpp"
#include "direct/transcription/sampling.hpp"

namespace ocbench::transcription {
namespace {

constexpr int most_meshes = 40;
/// A mesh is solved again at most so often, with another scheme or tighter tolerances.
constexpr int most_repeats = 3;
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
/// The share of the tolerance that curved controls may use up before they become rows.
constexpr double curved_share = 0.6;
/// Quadratic controls take over when straight ones would need more steps than this. One of their
/// steps costs about as much as six. They wait until the cost is roughly resolved, since they are
/// likelier to be caught in a poor local optimum, and until its error is clearly not that of the
/// dynamics.
constexpr double most_straight_steps = 8000;
constexpr double roughly_resolved = 1e-2;
constexpr double clearly_dominant = 10;
/// An interval that still cannot be integrated on this mesh never will be.
constexpr int meshes_to_integrate = 6;
/// An error has met a floor if it keeps this share while the steps grow by the factor.
constexpr double floor_share = 0.7;
constexpr int floor_growth = 3;
/// Each time that the errors meet a floor, the solves become this much tighter.
constexpr double tightening = 0.01;
constexpr int most_floors = 1;

/// Notices when a small error stays although the steps have multiplied.
class Floor {
public:
  bool is_met(int steps, double error) {
    const bool has_fallen = error < floor_share * error_ || error > roughly_resolved;
    const bool met = !has_fallen && steps >= floor_growth * steps_;
    if (has_fallen || met) {
      steps_ = steps;
      error_ = error;
    }
    count_ += met ? 1 : 0;
    return met;
  }
  int count() const { return count_; }

private:
  int steps_ = 0;
  double error_ = infinity;
  int count_ = 0;
};

/// Whether a path constraint, other than one that determines a control, is curved in the controls.
bool has_curved_constraint(const Segment& segment) {
  const std::vector<Constraint> path = path_constraints(segment.problem);
  for (int i = 0; i < static_cast<int>(path.size()); ++i) {
    if (!segment.is_equation(i) && degrees({path[i].residual}, {SymbolKind::control})[0] > 1) {
      return true;
    }
  }
  return false;
}

int stop_count(const SegmentedProblem& problem) {
  std::size_t count = 0;
  for (const Segment& segment : problem.segments) {
    count += segment.stops.size();
  }
  return static_cast<int>(count);
}

} // namespace

Refiner::Refiner(const SegmentedProblem& problem, const Request& request, MeshSolver& solver)
    : problem_(problem), request_(request), solver_(solver),
      chooses_scheme_(!chosen_scheme(request.options)), stated_(with_controls_as_stated(problem)) {}

/// A solve on a given mesh never needs these, so they are compiled at their first use.
void Refiner::prepare() {
  if (!estimator_) {
    estimator_.emplace(problem_);
    unit_finder_.emplace(problem_);
  }
}

/// It replays a trajectory as the referee will, with every control straight between the rows.
ErrorEstimator& Refiner::judge() {
  prepare();
  if (stated_ && !stated_estimator_) {
    stated_estimator_.emplace(*stated_);
  }
  return stated_ ? *stated_estimator_ : *estimator_;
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
  const Drift drift = judge().without_gaps(extremal, units, tolerance).drift;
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
        with_straight_controls(problem_, solution.extremal, estimator_->replay(), judge(), units,
                               tolerance, {tolerance + 2 * errors.drift.cost, allowed, allowed})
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
  if (needs_rows(solution.scheme) && result.converged()) {
    const double tolerance = request_.tolerance;
    const double allowed = tolerance / ErrorEstimate::safety;
    Sampled sampled = with_straight_controls(problem_, solution.extremal, estimator_->replay(),
                                             judge(), assessment.units, tolerance,
                                             {allowed - errors.cost_error, allowed, allowed});
    errors.drift = sampled.drift;
    solution.extremal = std::move(sampled.extremal);
    if (!(errors.worst() <= request_.tolerance)) {
      result.end(Status::stalled, "rows with straight controls cannot follow the curved ones");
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

// Straight controls meet a curved constraint only to second order.
Scheme Refiner::next_scheme(const MeshSolution& current, const ErrorEstimate& errors) const {
  const double steps_needed =
      current.extremal.steps() * std::sqrt(errors.cost_error / request_.tolerance);
  const bool is_limited = steps_needed > most_straight_steps &&
                          errors.cost_error < roughly_resolved &&
                          errors.drift.states < errors.cost_error / clearly_dominant;
  return chooses_scheme_ && is_limited &&
                 std::ranges::any_of(problem_.segments, has_curved_constraint)
             ? Scheme::radau
             : current.scheme;
}

/// Why refinement cannot go on to the finer meshes, if it cannot.
std::optional<std::string> Refiner::obstacle(const ErrorEstimate& errors, int meshes, int floors,
                                             const Meshes& finer) {
  // The nodes that the problem itself fixes do not count against the limit.
  const auto most_steps = request_.options.integer("max_steps");
  at_mesh_limit_ = step_count(finer) - 2 * stop_count(problem_) > most_steps;
  if (at_mesh_limit_) {
    return fmt::format("the next mesh would have over {} steps (max_steps)", most_steps);
  }
  if (meshes >= meshes_to_integrate && std::ranges::max(errors.state_errors) == infinity) {
    return "the rates cannot be integrated across some interval, however short it is made";
  }
  repeats_ = step_count(finer) == std::ssize(errors.violations) ? repeats_ + 1 : 0;
  if (repeats_ > most_repeats || floors > most_floors) {
    return "a finer mesh would not lower the errors";
  }
  if (meshes == most_meshes) {
    return fmt::format("the errors are not resolved after {} meshes", meshes);
  }
  return {};
}

Outcome Refiner::refine(MeshSolution current, const Challenge& challenge) {
  double tight = solve_share * request_.tolerance;
  repeats_ = 0;
  Floor floor;
  for (int meshes = 1;; ++meshes) {
    Assessment assessment = assess(current, request_.tolerance);
    const ErrorEstimate& errors = assessment.errors;
    const double unit = assessment.units.cost;
    const double tolerance = request_.tolerance * (needs_rows(current.scheme) ? curved_share : 1);
    if (errors.worst() <= tolerance && solver_.optimality <= tight &&
        cost_unit(problem_.shared(), current.scales, current.extremal.cost) <=
            misjudged_unit * unit) {
      return conclude(std::move(current), meshes, std::move(assessment));
    }

    const Scheme scheme = next_scheme(current, errors);
    // An error that the mesh does not lower may be what the solve has left.
    const bool is_on_floor = floor.is_met(current.extremal.steps(), errors.worst());
    tight *= is_on_floor ? tightening : 1;
    const bool keeps_mesh = scheme != current.scheme || errors.worst() <= tolerance || is_on_floor;
    const Meshes finer =
        keeps_mesh ? current.extremal.meshes()
                   : refined_meshes(problem_, current.extremal, errors, tolerance, scheme);
    if (const auto reason = obstacle(errors, meshes, floor.count(), finer)) {
      current.ending.end(Status::iteration_limit, *reason);
      return conclude(std::move(current), meshes, std::move(assessment));
    }
    const double cost_error = std::min(errors.cost_error, 1.0);
    solver_.optimality = errors.cost_error > far_from_last * request_.tolerance
                             ? std::max(tight, rough_solve_share * cost_error)
                             : tight;
    solver_.most_cost_unit = assessment.units.most_cost;
    // The dynamics amplify what a solve leaves of the defects as they do the local errors.
    const double local =
        std::accumulate(errors.state_errors.begin(), errors.state_errors.end(), 0.0);
    if (errors.drift.states > std::max(request_.tolerance, local) && meshes > 1) {
      solver_.feasibility =
          std::clamp(tight * local / errors.drift.states,
                     least_feasibility_share * request_.tolerance, solver_.feasibility);
    }
    MeshSolution next =
        solver_.from_solution(scheme, finer, current, Between::curves, cost_error * unit);
    if (meshes == 1 && errors.cost_error > unresolved && challenge) {
      challenge(next);
    }
    if (next.converged()) {
      current = std::move(next);
    } else if (scheme != current.scheme && !request_.progress.exhausted()) {
      chooses_scheme_ = false;
    } else {
      current.ending.end(next.ending.status, "on a finer mesh, " + next.ending.message);
      return conclude(std::move(current), meshes, std::move(assessment));
    }
  }
}

} // namespace ocbench::transcription
