#include "direct/transcription/mesh_solver.hpp"

#include <algorithm>

#include <fmt/format.h>

namespace ocbench::transcription {
namespace {

/// A solve that needs more is unlikely to end well, and the work is better spent on another start.
constexpr int iterations_per_solve = 300;
constexpr int most_rescalings = 15;
/// The share of the tolerance by which inequalities on states are widened.
constexpr double relaxation_share = 1e-4;
/// A solve from a solution starts with this share of the expected gain as its barrier parameter,
/// but with no more than the second. A larger one is safer, and takes more iterations.
constexpr double barrier_share = 0.1;
constexpr double near_barrier = 1e-3;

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
    : optimality(solve_share * request.tolerance), feasibility(solve_share * request.tolerance),
      problem_(problem), request_(request), solve_(solve), scaler_(problem) {}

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

MeshSolution MeshSolver::from_guess(Scheme scheme, const Extremal& guess, Scales scales,
                                    Goal goal) {
  const Meshes meshes = guess.meshes();
  return within_allowance(request_.progress, [&] {
    goal.may_rescale = true;
    MeshSolution result = solve_once(scheme, meshes, scales, guess, Between::chords, goal);
    for (int count = 1; result.ending.details.count(outgrown_scales) > 0; ++count) {
      const Extremal reached = std::move(result.extremal);
      scales = scaler_.widened(reached, scales);
      goal.may_rescale = count < most_rescalings;
      result = solve_once(scheme, meshes, scales, reached,
                          is_radau(scheme) ? Between::curves : Between::chords, goal);
    }
    result.first_scales = scales;
    return result;
  });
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
