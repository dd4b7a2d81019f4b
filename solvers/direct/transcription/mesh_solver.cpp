#include "direct/transcription/mesh_solver.hpp"

#include <algorithm>

#include <fmt/core.h>

namespace ocbench::transcription {
namespace {

constexpr int iterations_per_solve = 300;
constexpr int most_rescalings = 15;

/// Calls `body` with a limit on its iterations, and words the ending if that was reached.
template <typename Body>
MeshSolution within_allowance(Progress& progress, const Body& body) {
  MeshSolution round;
  {
    const Progress::Allowance allowance(progress, iterations_per_solve);
    round = body();
  }
  if (round.ending.status == Status::iteration_limit && !progress.stops(round.ending)) {
    round.ending.message = fmt::format("not converged in {} iterations on a mesh of {} steps",
                                       iterations_per_solve, round.extremal.steps());
  }
  return round;
}

} // namespace

MeshSolver::MeshSolver(const Problem& unit_problem, const Request& request,
                       const ProgramSolver& solve)
    : optimality(1e-2 * request.tolerance), feasibility(1e-2 * request.tolerance),
      problem_(unit_problem), request_(request), solve_(solve), scaler_(unit_problem) {}

Formulation& MeshSolver::formulation(Scheme scheme) {
  return formulations_.try_emplace(scheme, problem_, scheme).first->second;
}

MeshSolution MeshSolver::solve_once(Scheme scheme, const Vector& mesh, const Scales& scales,
                                    const Extremal& from, const Matrix& rates, Goal goal) {
  goal.optimality = optimality;
  goal.feasibility = feasibility;
  MeshSolution round{std::make_unique<StagedProgram>(formulation(scheme), mesh, scales,
                                                     1e-4 * request_.tolerance)};
  round.point = to_point(*round.program, from, rates);

  round.ending = solve_(*round.program, goal, request_.progress, round.point);

  round.extremal = to_extremal(*round.program, round.point, round.ending.claimed_cost.value_or(0));
  if (!round.ending.claimed_cost) {
    round.extremal.densities = {};
  }
  return round;
}

MeshSolution MeshSolver::from_guess(Scheme scheme, const Extremal& guess, Scales scales,
                                    Goal goal) {
  return within_allowance(request_.progress, [&] {
    goal.may_rescale = true;
    MeshSolution round = solve_once(scheme, guess.mesh, scales, guess, {}, goal);
    for (int count = 1; round.ending.details.count(outgrown_scales) > 0; ++count) {
      const Extremal reached = std::move(round.extremal);
      scales = scaler_.widened(reached, scales);
      goal.may_rescale = count < most_rescalings;
      round = solve_once(scheme, reached.mesh, scales, reached, {}, goal);
    }
    round.first_scales = scales;
    return round;
  });
}

MeshSolution MeshSolver::from_solution(Scheme scheme, const Vector& mesh, const MeshSolution& from,
                                       const Matrix& rates, double gap) {
  const Scales scales = scales_of(from);
  const auto solve = [&](const Matrix& slopes, const Goal& goal) {
    return within_allowance(request_.progress, [&] {
      return solve_once(scheme, mesh, scales, from.extremal, slopes, goal);
    });
  };
  MeshSolution round =
      solve(rates, {.warm = true, .barrier = std::min(0.1 * gap / scales.cost, 1e-3)});
  if (!round.converged() && !request_.progress.exhausted()) {
    round = {};
    round = solve({}, {.barrier = 1e-3, .careful = true});
  }
  round.first_scales = from.first_scales;
  return round;
}

} // namespace ocbench::transcription
