#include "reformulation/subproblems.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/core.h>

#include "model/guess.hpp"
#include "numerics/mesh.hpp"
#include "numerics/simulation.hpp"
#include "numerics/uniform_refinement.hpp"
#include "reformulation/multipliers.hpp"
#include "reformulation/proximal_term.hpp"

namespace ocbench {
namespace {

double tune(const char* name, double value) {
  const char* text = std::getenv(name);
  return text ? std::atof(text) : value;
}

constexpr int most_subproblems = 300;
const int iterations_per_subproblem = tune("IP", 200);
/// Subproblems are solved only as closely as the violation that is left makes worthwhile.
const double loosest_tolerance = tune("LT", 1e-4);
constexpr double tightest_tolerance = 1e-13;
const double resolution_share = tune("RS", 0.03);

class Sequence {
public:
  Sequence(const Problem& problem, const Features& kept, const std::vector<int>& proximal_controls,
           const Solve& inner)
      : problem_(problem), relaxed_(relaxed(problem, kept)), inner_(inner), model_(problem),
        multipliers_(problem, kept, problem.cost_scale),
        proximal_(problem, proximal_controls, problem.cost_scale) {}

  const Multipliers& multipliers() const { return multipliers_; }

  Solution solve_on_mesh(const Request& request) {
    Solution solution;
    const Solution* start = request.warm_start;
    double tolerance =
        start != nullptr ? request.tolerance : std::max(request.tolerance, loosest_tolerance);
    for (int round = 0; round < most_subproblems; ++round) {
      solution = solve_subproblem(request, tolerance, start);
      start = &solution;
      if (!can_go_on(solution)) {
        return solution;
      }
      const bool solved = solution.status != Status::iteration_limit;
      const auto miss = multipliers_.update(solution.trajectory, solved, request.tolerance);
      const double cost_size = restore_cost(solution);
      const double cost_miss = (miss.cost + proximal_.update(solution.trajectory)) / cost_size;
      const bool met = miss.violation <= request.tolerance && cost_miss <= request.tolerance;
      if (tune("TRACE", 0) > 0)
        fmt::print(
            stderr,
            "N {} round {} tol {:.1e} {} it {} ev {} cost {:.8f} viol {:.2e} costmiss {:.1e} {}\n",
            *request.steps, round, tolerance, to_text(solution.status),
            request.progress.iterations(), request.progress.evaluations(),
            solution.claimed_cost.value_or(0), miss.violation, cost_miss, solution.message);
      if (met && solution.converged() && tolerance <= request.tolerance) {
        return solution;
      }
      if (met && solution.status == Status::stalled && tolerance == request.tolerance) {
        return solution;
      }
      if (multipliers_.hopeless()) {
        solution.end(
            Status::infeasible,
            fmt::format("the constraints are still missed by {:.1e} under the largest penalty",
                        miss.violation));
        return solution;
      }
      if (request.progress.stops(solution)) {
        return solution;
      }
      // Once the constraints are met, only the cost is left to settle.
      tolerance =
          met ? request.tolerance
              : std::clamp(std::min(resolution_share * miss.cost_resolution / cost_size,
                                    std::max(request.tolerance, 0.1 * cost_miss)),
                           tightest_tolerance, std::max(request.tolerance, loosest_tolerance));
    }
    solution.end(
        Status::iteration_limit,
        fmt::format("the multipliers have not settled after {} subproblems", most_subproblems));
    return solution;
  }

private:
  static bool can_go_on(const Solution& solution) {
    return !solution.trajectory.empty() &&
           (solution.converged() || solution.status == Status::stalled ||
            solution.status == Status::iteration_limit);
  }

  Solution solve_subproblem(const Request& request, double tolerance, const Solution* start) const {
    Problem subproblem = relaxed_;
    multipliers_.add_to(subproblem);
    proximal_.add_to(subproblem);
    const Progress::Allowance allowance(request.progress, iterations_per_subproblem);
    return inner_(subproblem, {request.options, request.progress, tolerance, request.steps, start});
  }

  /// Claims the cost without the added terms, and returns the size against which its errors count.
  double restore_cost(Solution& solution) {
    Trajectory replay = solution.trajectory;
    const double cost = Simulator(model_).simulate(replay);
    if (std::isfinite(cost)) {
      solution.claimed_cost = cost;
    }
    return std::max(problem_.cost_scale, std::abs(solution.claimed_cost.value_or(0)));
  }

  const Problem& problem_;
  Problem relaxed_;
  const Solve& inner_;
  Model model_;
  Multipliers multipliers_;
  ProximalTerm proximal_;
};

} // namespace

Solution solve_by_subproblems(const Problem& problem, const Request& request, const Features& kept,
                              const std::vector<int>& proximal_controls, const Solve& inner) {
  Sequence sequence(problem, kept, proximal_controls, inner);
  Solution solution = refine_uniformly(
      problem, request, [&](const Request& on_mesh) { return sequence.solve_on_mesh(on_mesh); });
  solution.tables.erase("gains"); // they would be for the last subproblem
  if (!proximal_controls.empty()) {
    note_reformulation(solution, "proximal-term");
  }
  if (!sequence.multipliers().empty()) {
    note_reformulation(solution, "multipliers");
    solution.terminal_multipliers =
        all_terminal_multipliers(problem, kept, solution.terminal_multipliers,
                                 sequence.multipliers().terminal_multipliers());
  }
  return solution;
}

} // namespace ocbench
