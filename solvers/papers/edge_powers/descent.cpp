#include "papers/edge_powers/descent.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/core.h>

#include "model/guess.hpp"
#include "numerics/dense.hpp"
#include "numerics/line_search.hpp"
#include "numerics/mesh.hpp"
#include "papers/edge_powers/cost_functional.hpp"
#include "papers/edge_powers/gap_estimator.hpp"

namespace ocbench::edge_powers {
namespace {

constexpr std::int64_t most_operator_numbers = 100'000'000; // 800 MB
/// A variable or a negative cost this many times its unit has run away.
constexpr double runaway = 1e30;

class Descent {
public:
  Descent(const Problem& problem, Model& model, ControlSpace& space, const Trajectory& start,
          const DescentSettings& settings)
      : settings_(settings), cost_scale_(problem.cost_scale), space_(space),
        functional_(model, start),
        directions_(space, settings.method, settings.representation, settings.cycle),
        current_{space.element(start), 0, Vector(space.size())}, previous_(current_),
        trial_(space.size()) {}

  void iterate(const Request& request, Solution& solution) {
    current_.cost = functional_.cost(current_.point);
    if (!std::isfinite(current_.cost)) {
      return solution.end(Status::non_finite, "the cost is not finite under the starting controls");
    }
    if (!differentiate()) {
      return solution.end(Status::non_finite, "the gradient is not finite at the start");
    }
    GapEstimator estimator(space_, current_, cost_scale_);
    while (!(estimator.relative_gap(current_) <= request.tolerance)) {
      if (request.progress.stops(solution)) {
        return;
      }
      if (!take_step()) {
        return end_without_step(estimator.final_relative_gap(current_), request, solution);
      }
      request.progress.record(current_.cost, 0);
      if (!differentiate()) {
        return solution.end(Status::non_finite, "the gradient is not finite after a step");
      }
      if (has_run_away()) {
        return solution.end(Status::stalled, "the iterates diverge: the cost may have no minimum");
      }
      estimator.observe(current_, previous_);
    }
    solution.end(Status::converged);
  }

  void report(Solution& solution) {
    functional_.cost(current_.point); // a failed search has left the states of another point
    functional_.write(solution.trajectory);
    space_.write(current_.point, solution.trajectory);
    if (std::isfinite(current_.cost)) {
      solution.claimed_cost = current_.cost;
    }
    if (const InverseHessian* inverse_hessian = directions_.inverse_hessian()) {
      solution.details["operator_inner_products"] = inverse_hessian->inner_products();
      solution.details["operator_storage"] = inverse_hessian->storage();
    }
  }

private:
  bool differentiate() {
    functional_.differentiate(current_.derivative);
    return std::isfinite(max_norm(current_.derivative));
  }

  /// One iteration. False if not even the gradient leads to a lower cost.
  bool take_step() {
    space_.saturate(current_.point, current_.derivative);
    while (!search_along(directions_.next(current_, previous_))) {
      if (directions_.is_steepest()) {
        return false;
      }
      directions_.restart();
    }
    return true;
  }

  /// Moves to the lowest truncated point that the search finds (Section 4, rule (i)).
  bool search_along(const Vector& direction) {
    const double slope = sum_of_products(current_.derivative, direction);
    if (!(slope < 0)) {
      return false;
    }
    double last_tried = 0;
    const auto cost_at = [&](double step) {
      last_tried = step;
      space_.truncated_step(current_.point, step, direction, trial_);
      return functional_.cost(trial_);
    };
    double& remembered = directions_.is_steepest() ? last_gradient_step_ : last_other_step_;
    const Ray ray{current_.cost, slope, first_step(remembered, slope, direction)};
    LinePoint best = settings_.accurate_search ? accurate_search(cost_at, ray)
                                               : quadratic_fit_search(cost_at, ray);
    if (best.step == 0) {
      return false;
    }
    remembered = best.step;
    if (settings_.relaxation < 1) {
      const double shorter = settings_.relaxation * best.step;
      if (const double cost = cost_at(shorter); cost < current_.cost) {
        best = {shorter, cost};
      }
    }
    if (last_tried != best.step) {
      cost_at(best.step);
    }
    std::swap(previous_, current_);
    std::swap(current_.point, trial_);
    current_.cost = best.value;
    return true;
  }

  /// The last step of the same kind, or else one that moves no variable by more than a tenth of its
  /// unit. It is long enough for the change in the cost to stand clear of round-off.
  double first_step(double remembered, double slope, const Vector& direction) const {
    const double step = remembered > 0 ? remembered : 0.1 / size_in_units(direction);
    return std::max(step, 1e-12 * std::abs(current_.cost) / -slope);
  }

  double size_in_units(const Vector& element) const {
    double size = 0;
    for (const Component& part : space_.components()) {
      size = std::max(size, max_norm(&element[part.start], part.length) / part.unit);
    }
    return size;
  }

  bool has_run_away() const {
    return size_in_units(current_.point) > runaway || current_.cost < -runaway * cost_scale_;
  }

  static void end_without_step(double gap, const Request& request, Solution& solution) {
    if (gap <= request.tolerance) {
      return solution.end(Status::converged);
    }
    solution.end(Status::stalled,
                 fmt::format("no step along the gradient lowers the cost, which may still be "
                             "{:.1e} above its minimum: it has a kink here, or round-off hides "
                             "the decrease",
                             gap));
  }

  const DescentSettings& settings_;
  double cost_scale_;
  ControlSpace& space_;
  CostFunctional functional_;
  Directions directions_;
  Estimate current_;
  Estimate previous_;
  Vector trial_;
  double last_gradient_step_ = 0;
  double last_other_step_ = 0;
};

} // namespace

Solution descend(const Problem& problem, Model& model, const DescentSettings& settings,
                 const Request& request) {
  Solution solution;
  solution.steps = *request.steps;
  const Vector times =
      uniform_mesh(problem.initial_time, *problem.final_time.constant(), solution.steps);
  solution.trajectory = starting_trajectory(problem, request, times);
  for (int i = 0; i < problem.state_count(); ++i) {
    solution.trajectory.states[0][i] = *problem.states[i].initial;
  }
  ControlSpace space(problem, guessed_trajectory(problem, times));

  const std::int64_t numbers = storage_needed(space, settings.representation, settings.cycle - 1);
  if (update_of(settings.method) && numbers > most_operator_numbers) {
    solution.end(Status::iteration_limit,
                 fmt::format("the operator H would take {} MB on {} steps, and the limit is {} MB; "
                             "use fewer steps, or representation=dyadic with a smaller restart",
                             numbers / 125'000, solution.steps, most_operator_numbers / 125'000));
    return solution;
  }
  Descent descent(problem, model, space, solution.trajectory, settings);
  descent.iterate(request, solution);
  descent.report(solution);
  return solution;
}

} // namespace ocbench::edge_powers
