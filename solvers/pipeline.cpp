#include "pipeline.hpp"

#include <cmath>

#include "model/diagnosis.hpp"
#include "model/guess.hpp"
#include "model/standard_form.hpp"
#include "numerics/mesh.hpp"
#include "reformulation/compose.hpp"

namespace ocbench {
namespace {

constexpr int guess_check_steps = 20;

Problem as_solvers_see(const Problem& problem) {
  Problem hidden = minimised(problem);
  hidden.name.clear();
  hidden.title.clear();
  hidden.source.clear();
  return hidden;
}

/// Names the expression behind a failure, where one is to blame.
void explain_non_finite(const Problem& problem, Solution& solution) {
  const Vector parameters = guessed_parameters(problem);
  const double start = initial_time_at(problem, parameters);
  const double end = final_time_at(problem, parameters);
  const Trajectory guess = guessed_trajectory(problem, uniform_mesh(start, end, guess_check_steps));
  for (const int order : {0, 1, 2}) {
    if (const auto cause = find_non_finite(problem, guess, order)) {
      solution.message = "at the guess, " + *cause;
      return;
    }
  }
  if (const auto cause = find_non_finite(problem, solution.trajectory, 2)) {
    solution.message += (solution.message.empty() ? "" : ": ") + *cause;
  }
}

bool has_shape(const Matrix& matrix, int rows, int columns) {
  return matrix.columns() == columns && (matrix.rows() == rows || columns == 0);
}

bool is_well_formed(const Problem& problem, const Trajectory& trajectory) {
  return !trajectory.empty() &&
         has_shape(trajectory.states, trajectory.rows(), problem.state_count()) &&
         has_shape(trajectory.controls, trajectory.rows(), problem.control_count()) &&
         trajectory.parameters.size() == problem.parameters.size();
}

void restore_sense(const Problem& problem, Solution& solution) {
  if (solution.claimed_cost) {
    *solution.claimed_cost *= cost_sign(problem);
  }
  for (Iterate& iterate : solution.history) {
    iterate.cost *= cost_sign(problem);
  }
}

} // namespace

std::optional<std::string> why_unsupported(const Solver& solver, const Problem& problem,
                                           const Options& options, bool reformulate) {
  return compose(solver, as_solvers_see(problem), options, reformulate).refusal;
}

Solution run_solver(const Solver& solver, const Problem& problem, const Options& options,
                    const PipelineSettings& settings) {
  Progress progress(
      {options.integer("max_iterations"), options.integer("max_evaluations"), settings.time_limit});
  Solution solution;
  try {
    const Problem hidden = as_solvers_see(problem);
    const Composition composition = compose(solver, hidden, options, settings.reformulate);
    if (composition.refusal) {
      solution.end(Status::unsupported, *composition.refusal);
      return solution;
    }
    solution = composition.solve(
        hidden, {options, progress, settings.tolerance, settings.steps, settings.warm_start});
    if (solution.status == Status::non_finite) {
      Trajectory answer = std::move(solution.trajectory);
      solution.trajectory = is_well_formed(problem, answer) ? answer : Trajectory();
      explain_non_finite(problem, solution);
    }
  } catch (const InputError&) {
    throw;
  } catch (const std::bad_alloc&) {
    solution.end(Status::crashed, "the solver ran out of memory");
  } catch (const std::exception& error) {
    solution.end(Status::crashed, std::string("the solver threw an exception: ") + error.what());
  }

  if (progress.iterations() > 0) {
    solution.iterations = progress.iterations();
    solution.history = progress.history();
  }
  solution.extensions = progress.extensions();
  if (!solution.converged() && solution.message.empty()) {
    solution.message = "the solver gave no reason";
  }
  restore_sense(problem, solution);
  return solution;
}

} // namespace ocbench
