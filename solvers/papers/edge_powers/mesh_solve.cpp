#include "papers/edge_powers/mesh_solve.hpp"

#include <cmath>

#include <fmt/format.h>

#include "model/guess.hpp"
#include "numerics/mesh.hpp"
#include "papers/edge_powers/extensions/safeguards.hpp"
#include "papers/edge_powers/gap_estimator.hpp"

namespace ocbench::edge_powers {
namespace {

constexpr std::int64_t most_operator_numbers = 100'000'000; // 800 MB
/// A variable or a negative cost this many times its unit has run away.
constexpr double runaway = 1e30;

void end_without_step(double gap, double tolerance, Solution& solution) {
  if (gap <= tolerance) {
    return solution.end(Status::converged);
  }
  solution.end(Status::stalled,
               fmt::format("no step along the gradient lowers the cost, which may still be {:.1e} "
                           "above its minimum: it has a kink here, or round-off hides the decrease",
                           gap));
}

/// The paper has no stopping rule, so the published method gets this one too.
void descend_to_tolerance(Descent& descent, const ControlSpace& space, double cost_scale,
                          const Request& request, Solution& solution) {
  const Estimate& current = descent.current();
  if (!std::isfinite(current.cost)) {
    return solution.end(Status::non_finite, "the cost is not finite under the starting controls");
  }
  if (!descent.differentiate()) {
    return solution.end(Status::non_finite, "the gradient is not finite at the start");
  }
  GapEstimator estimator(space, current, cost_scale);
  while (!(estimator.relative_gap(current) <= request.tolerance)) {
    if (request.progress.stops(solution)) {
      return;
    }
    if (!descent.take_step()) {
      return end_without_step(estimator.final_relative_gap(current), request.tolerance, solution);
    }
    request.progress.record(current.cost, 0);
    if (!descent.differentiate()) {
      return solution.end(Status::non_finite, "the gradient is not finite after a step");
    }
    if (space.size_in_units(current.point) > runaway || current.cost < -runaway * cost_scale) {
      return solution.end(Status::stalled, "the iterates diverge: the cost may have no minimum");
    }
    estimator.observe(current, descent.previous());
  }
  solution.end(Status::converged);
}

} // namespace

Solution solve_on_mesh(const Problem& problem, Model& model, const DescentSettings& settings,
                       double relaxation, const Request& request) {
  Progress& progress = request.progress;
  const bool published = request.options.published;
  Solution solution;
  solution.steps = *request.steps;
  const Vector times =
      uniform_mesh(problem.initial_time, *problem.final_time.constant(), solution.steps);
  solution.trajectory = starting_trajectory(problem, request, times);
  for (int i = 0; i < problem.state_count(); ++i) {
    solution.trajectory.states[0][i] = *problem.states[i].initial;
  }
  ControlSpace space(
      problem, times,
      published ? Vector() : scaling_units(problem, guessed_trajectory(problem, times), progress));

  const std::int64_t numbers = storage_needed(space, settings.representation, settings.cycle - 1);
  if (update_of(settings.method) && numbers > most_operator_numbers) {
    solution.end(Status::iteration_limit,
                 fmt::format("the operator H would take {} MB on {} steps, and the limit is {} MB; "
                             "use fewer steps, or representation=dyadic with a smaller restart",
                             numbers / 125'000, solution.steps, most_operator_numbers / 125'000));
    return solution;
  }

  RelaxedRules unguarded(relaxation, progress);
  SafeguardedRules safeguarded(space, relaxation, progress);
  Descent descent(model, space, solution.trajectory, settings, published ? unguarded : safeguarded);
  const std::int64_t iterations_before = progress.iterations();
  descend_to_tolerance(descent, space, problem.cost_scale, request, solution);
  if (settings.cycle != published_cycle &&
      progress.iterations() - iterations_before > std::min(settings.cycle, published_cycle)) {
    progress.note_extension("restart-period");
  }

  descent.write(solution.trajectory);
  if (std::isfinite(descent.current().cost)) {
    solution.claimed_cost = descent.current().cost;
  }
  if (const InverseHessian* inverse_hessian = descent.inverse_hessian()) {
    solution.details["operator_inner_products"] = inverse_hessian->inner_products();
    solution.details["operator_storage"] = inverse_hessian->storage();
  }
  return solution;
}

} // namespace ocbench::edge_powers
