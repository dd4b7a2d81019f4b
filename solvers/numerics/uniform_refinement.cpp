#include "numerics/uniform_refinement.hpp"

#include <cmath>

#include <fmt/format.h>

#include "numerics/replay_check.hpp"

namespace ocbench {
namespace {

constexpr int first_steps = 32;
constexpr int most_steps = 1 << 16;
/// A mesh may be too coarse to integrate on at all. Up to this one, a failure is put down to that.
constexpr int most_steps_after_failure = 1 << 10;
/// Shares of the tolerance: for the discrete problem, and for the estimates of what is left.
constexpr double discrete_share = 0.25;
constexpr double estimate_share = 0.8;
/// The divisors move a little from mesh to mesh, so the tolerance is tightened only once it is too
/// loose by this factor. It must leave room within `discrete_share`.
constexpr double tightening_slack = 2;

/// Estimates the error left in a cost from its values on meshes that halve the step.
class CostTrend {
public:
  double add(double cost, double divisor) {
    const double earlier_change = change_;
    change_ = std::abs(cost - cost_) / divisor;
    cost_ = cost;
    if (std::isnan(change_)) {
      return infinity;
    }
    // At second order the error is a third of the last change, and at first order all of it. One
    // small change may be luck, as when a switch falls near a node of both meshes, so the one
    // before counts too, as if the order were three.
    return std::isnan(earlier_change) ? 10 * change_ : std::max(change_, earlier_change / 8);
  }

private:
  double cost_ = std::nan("");
  double change_ = std::nan("");
};

bool mesh_may_be_to_blame(const Solution& solution) {
  return solution.status == Status::stalled || solution.status == Status::non_finite ||
         solution.status == Status::infeasible;
}

} // namespace

Solution refine_uniformly(const Problem& problem, const Request& request, const MeshSolve& solve) {
  if (request.steps) {
    return solve(request);
  }
  ReplayCheck check(problem);
  CostTrend trend;
  Solution previous;
  Request on_mesh = request;
  // The methods divide errors by sizes, which can be far larger than the referee's divisors.
  double tightening = 1;
  int accurate_failures = 0;
  for (int steps = first_steps;; steps *= 2) {
    on_mesh.steps = steps;
    on_mesh.tolerance = tightening * discrete_share * request.tolerance;
    Solution solution = solve(on_mesh);
    const bool usable = !solution.trajectory.empty() && solution.status != Status::non_finite;
    const auto estimate = usable ? check(solution.trajectory, request.tolerance)
                                 : ReplayCheck::Estimate{.state_error = infinity};

    if (solution.converged()) {
      const double cost_error = trend.add(estimate.cost, estimate.cost_divisor);
      if (tightening <= tightening_slack * estimate.cost_tightening &&
          cost_error <= estimate_share * request.tolerance &&
          estimate.constraint_error() <= estimate_share * request.tolerance) {
        return solution;
      }
      if (steps >= most_steps) {
        solution.end(
            Status::iteration_limit,
            fmt::format("on the finest mesh, of {} steps, the cost is still uncertain by {:.1e} "
                        "and the constraints by {:.1e}",
                        steps, cost_error, estimate.constraint_error()));
        return solution;
      }
      const double wanted = std::min(estimate.cost_tightening, estimate.constraint_tightening);
      tightening = tightening > tightening_slack * wanted ? wanted : tightening;
    } else {
      // Discretisation error can mask the last of the descent, so a stall gets two finer meshes.
      const bool resolved = estimate.state_error < 1e-2;
      accurate_failures += resolved ? 1 : 0;
      if (!mesh_may_be_to_blame(solution) || accurate_failures > 2 ||
          steps >= most_steps_after_failure) {
        if (solution.status == Status::infeasible && !resolved) {
          solution.end(Status::stalled,
                       fmt::format("{} equal steps cannot follow these dynamics", steps));
        }
        return solution;
      }
    }
    if (request.progress.stops(solution)) {
      return solution;
    }
    // An answer that a finer replay does not resemble is a worse start than the guess.
    if (solution.converged() || estimate.state_error < 0.1) {
      previous = std::move(solution);
      on_mesh.warm_start = &previous;
    }
  }
}

} // namespace ocbench
