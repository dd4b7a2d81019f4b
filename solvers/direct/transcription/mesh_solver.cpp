#include "direct/transcription/mesh_solver.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>

namespace ocbench::transcription {
namespace {

/// A solve that needs more is unlikely to end well, and the work is better spent on another start.
constexpr int iterations_per_solve = 300;
constexpr int most_rescalings = 15;
/// A solution is checked with new scales if a variable is this many times its own.
constexpr double suspect_growth = 1e3;
/// A variable has run off when it is this many times its first scale, or the second if the solve
/// has failed anyway. A population can grow by less.
constexpr double endless_growth = 1e14;
constexpr double failed_growth = 1e7;
/// Once the cost's scale has grown this far beyond the cost, round-off passes any point as optimal.
constexpr double unresolvable_growth = 1e9;
/// The cost must still have fallen by this share in the second half of that growth.
constexpr double runaway_gain = 1e-3;
/// The share of the tolerance by which inequalities on states are widened.
constexpr double relaxation_share = 1e-4;
/// A solve from a solution starts with this share of the expected gain as its barrier parameter,
/// but with no more than the second. A larger one is safer, and takes more iterations.
constexpr double barrier_share = 0.1;
constexpr double near_barrier = 1e-3;

struct Growth {
  std::string name;
  double growth = 0;
  double value = 0;
};

/// The variable that has moved furthest over the horizon, or the largest parameter, in its scale.
Growth fastest_growth(const SegmentedProblem& problem, const Extremal& extremal,
                      const Scales& scales) {
  Growth fastest;
  for (std::size_t s = 0; s < problem.segments.size(); ++s) {
    const Segment& segment = problem.segments[s];
    const Matrix& values = extremal.arcs[s].values;
    for (int i = 0; i < values.columns(); ++i) {
      for (int k = 0; k < values.rows(); ++k) {
        const double change = values[k][i] - (i < segment.states() ? values[0][i] : 0);
        const double growth = std::abs(change) / scales.segments[s].variables[i];
        if (growth > fastest.growth) {
          fastest = {segment.variable(i).name, growth, values[k][i]};
        }
      }
    }
  }
  return fastest;
}

/// Calls `body` with a limit on its iterations, and words the ending if that was reached.
template <typename Body>
MeshSolution within_allowance(Progress& progress, const Body& body) {
  MeshSolution result;
  {
    const Progress::Allowance allowance(progress, iterations_per_solve);
    result = body();
  }
  if (result.ending.status == Status::iteration_limit && !progress.stops(result.ending)) {
    result.ending.message = fmt::format("not converged in {} iterations on a mesh of {} steps",
                                        iterations_per_solve, result.extremal.steps());
  }
  return result;
}

} // namespace

MeshSolver::MeshSolver(const SegmentedProblem& problem, const Request& request,
                       const ProgramSolver& solve)
    : problem_(problem), request_(request), solve_(solve), scaler_(problem) {
  reset_tolerances();
}

void MeshSolver::reset_tolerances() {
  optimality = feasibility = solve_share * request_.tolerance;
  most_cost_unit = infinity;
}

Formulations& MeshSolver::formulations(Scheme scheme) {
  Formulations& forms = formulations_[scheme];
  if (forms.empty()) {
    forms = formulations_of(problem_, scheme);
  }
  return forms;
}

MeshSolution MeshSolver::solve_once(Scheme scheme, const Meshes& meshes, Scales scales,
                                    const Extremal& from, Between between, Goal goal) {
  goal.optimality = optimality;
  goal.feasibility = feasibility;
  scales.most_cost_unit = most_cost_unit;
  StagedProgram program(formulations(scheme), meshes, scales,
                        relaxation_share * request_.tolerance);
  PrimalDual point = to_point(program, from, between);
  MeshSolution result{.scheme = scheme, .scales = std::move(scales)};
  result.ending = solve_(program, goal, request_.progress, point);
  result.extremal = to_extremal(program, point, result.ending.claimed_cost.value_or(0));
  for (std::size_t s = 0; s < meshes.size() && !result.ending.claimed_cost; ++s) {
    result.extremal.arcs[s].densities = {};
  }
  return result;
}

/// Words the ending if a variable has grown beyond all reason since the `first` scales.
void MeshSolver::name_runaway(const Scales& first, MeshSolution& result) {
  const auto [quantity, growth, value] = fastest_growth(problem_, result.extremal, first);
  if (growth < (result.converged() ? endless_growth : failed_growth) ||
      !result.extremal.has_multipliers()) {
    return;
  }
  result.ending.end(
      Status::stalled,
      fmt::format("the cost seems to be unbounded: it kept improving while {} ran off to "
                  "{:.3g}; a bound or an end condition may be missing",
                  quantity, value));
  result.ending.details[ran_off] = true;
}

MeshSolution MeshSolver::from_guess(Scheme scheme, const Extremal& guess, Scales scales,
                                    Goal goal) {
  const Meshes meshes = guess.meshes();
  const Scales first = scales;
  const bool linear_quadratic =
      std::ranges::all_of(formulations(scheme), &Formulation::linear_quadratic);
  const auto has_outgrown = [&](const MeshSolution& result) {
    // A solver that never asks for new scales may take a slope for zero that only they make small.
    return result.ending.details.contains(outgrown_scales) ||
           (result.converged() && !linear_quadratic &&
            fastest_growth(problem_, result.extremal, scales).growth > suspect_growth);
  };
  Vector costs; // at each rescaling
  MeshSolution found = within_allowance(request_.progress, [&] {
    goal.may_rescale = true;
    MeshSolution result = solve_once(scheme, meshes, scales, guess, Between::chords, goal);
    for (int count = 1; count <= most_rescalings && has_outgrown(result) &&
                        fastest_growth(problem_, result.extremal, first).growth < endless_growth;
         ++count) {
      costs.push_back(result.extremal.cost);
      const Extremal reached = std::move(result.extremal);
      const double earlier_scale = scales.cost;
      scales = scaler_.widened(reached, scales);
      // If the cost has risen, the barrier is what drives the iterates off. It must not grow too.
      if (count > 1 && reached.cost > costs[count - 2]) {
        goal.barrier *= std::min(1.0, earlier_scale / scales.cost);
      }
      goal.may_rescale = count < most_rescalings;
      result = solve_once(scheme, meshes, scales, reached,
                          is_radau(scheme) ? Between::curves : Between::chords, goal);
    }
    const bool is_cost_lost =
        scales.cost > unresolvable_growth * std::max(first.cost, std::abs(result.extremal.cost));
    if (result.ending.details.contains(outgrown_scales) || (result.converged() && is_cost_lost)) {
      result.ending.end(Status::stalled, "the iterates diverge");
    }
    return result;
  });
  found.first_scales = scales;
  // The barrier alone drives off a variable that the cost does not depend on, and gains nothing.
  const double halfway = costs.empty() ? 0 : costs[(costs.size() - 1) / 2];
  if (found.extremal.cost < halfway - runaway_gain * std::abs(halfway) &&
      found.ending.status != Status::infeasible && (!found.converged() || has_outgrown(found))) {
    name_runaway(first, found);
  }
  return found;
}

MeshSolution MeshSolver::from_solution(Scheme scheme, const Meshes& meshes,
                                       const MeshSolution& from, Between between, double gap) {
  const Scales scales = scales_of(from);
  const auto solve = [&](Between reading, const Goal& goal) {
    return within_allowance(request_.progress, [&] {
      return solve_once(scheme, meshes, scales, from.extremal, reading, goal);
    });
  };
  MeshSolution result =
      solve(between,
            {.warm = true, .barrier = std::min(barrier_share * gap / scales.cost, near_barrier)});
  if (!result.converged() && !request_.progress.exhausted()) {
    result = {};
    result = solve(Between::chords, {.barrier = near_barrier, .careful = true});
  }
  result.first_scales = from.first_scales;
  return result;
}

} // namespace ocbench::transcription
