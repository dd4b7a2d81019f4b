#include "reformulation/subproblems.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include "model/error_scales.hpp"
#include "model/guess.hpp"
#include "model/standard_form.hpp"
#include "numerics/mesh.hpp"
#include "numerics/simulation.hpp"
#include "numerics/uniform_refinement.hpp"
#include "reformulation/multipliers.hpp"
#include "reformulation/proximal_term.hpp"

namespace ocbench {
namespace {

constexpr int most_subproblems = 300;
constexpr int iterations_per_subproblem = 200;
/// Subproblems are solved only as closely as the violation that is left makes worthwhile.
constexpr double loosest_tolerance = 1e-4;
constexpr double tightest_tolerance = 1e-13;
constexpr double resolution_share = 0.03;
/// A smaller miss under the largest penalty may be the inner solver's, and not the problem's.
constexpr double clear_miss = 1e-3;
constexpr double divergent_cost = 1e18;

/// The problem with the size of its cost as its `cost_scale`, if that is far smaller. Penalties of
/// the usual weight would swamp such a cost, and a descent would stop long before its minimum.
Problem with_small_cost_scaled(Problem problem, double tolerance) {
  constexpr int guess_steps = 8;
  const Vector times = uniform_mesh(problem.initial_time, final_time_at(problem, {}), guess_steps);
  const double size = ErrorScaler(problem)(guessed_trajectory(problem, times), tolerance).cost(0);
  if (size > 0 && size < 1e-2 * problem.cost_scale) {
    problem.cost_scale = size;
  }
  return problem;
}

class Sequence {
public:
  Sequence(const Problem& problem, const Features& kept, const std::vector<int>& proximal_controls,
           const Solve& inner, double weight_factor)
      : problem_(problem), relaxed_(relaxed(problem, kept)), inner_(inner), model_(problem),
        multipliers_(problem, kept, weight_factor),
        proximal_(problem, proximal_controls, problem.cost_scale) {}

  const Multipliers& multipliers() const { return multipliers_; }

  Solution solve_on_mesh(const Request& request) {
    Solution solution;
    const Solution* start = request.warm_start;
    double tolerance =
        start != nullptr ? request.tolerance : std::max(request.tolerance, loosest_tolerance);
    int stalls = 0;
    for (int round = 0; round < most_subproblems; ++round) {
      solution = solve_subproblem(request, tolerance, start);
      start = &solution;
      if (!can_go_on(solution)) {
        return solution;
      }
      const bool solved = solution.status != Status::iteration_limit;
      stalls += solution.status == Status::stalled ? 1 : 0;
      const auto miss = multipliers_.update(solution.trajectory, solved, request.tolerance);
      const double cost_size = restore_cost(solution);
      if (solution.claimed_cost.value_or(0) < -divergent_cost * problem_.cost_scale) {
        solution.end(Status::stalled, "the iterates diverge: the cost may have no lower bound");
        return solution;
      }
      const double cost_miss = (miss.cost + proximal_.update(solution.trajectory)) / cost_size;
      const bool met = miss.violation <= request.tolerance && cost_miss <= request.tolerance;
      if (met && solution.converged() && tolerance <= request.tolerance) {
        return solution;
      }
      if (met && solution.status == Status::stalled && tolerance == request.tolerance) {
        return solution;
      }
      if (multipliers_.hopeless() && miss.violation > request.tolerance) {
        // If the inner solver mostly stalled, the miss says nothing about the problem.
        solution.end(
            miss.violation > clear_miss && 2 * stalls <= round ? Status::infeasible
                                                               : Status::stalled,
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
  const Problem scaled = with_small_cost_scaled(problem, request.tolerance);
  std::optional<Sequence> sequence;
  Solution solution;
  // Under a weak penalty the first subproblem can run off to where every gradient vanishes, such as
  // a final time of zero. So `infeasible` stands only after fresh starts under stronger ones.
  for (const double weight_factor : {1.0, 1e2, 1e4}) {
    sequence.emplace(scaled, kept, proximal_controls, inner, weight_factor);
    double first_tolerance = 0;
    solution = refine_uniformly(problem, request, [&](Request on_mesh) {
      // Refinement tightens the tolerance for a small cost, which the new scale has done already.
      first_tolerance = std::max(first_tolerance, on_mesh.tolerance);
      on_mesh.tolerance =
          std::min(first_tolerance, on_mesh.tolerance * (problem.cost_scale / scaled.cost_scale));
      return sequence->solve_on_mesh(on_mesh);
    });
    if (solution.status != Status::infeasible) {
      break;
    }
  }
  // Gains, certificates and the like would describe the last subproblem.
  solution.tables.clear();
  solution.details.clear();
  if (!proximal_controls.empty()) {
    note_reformulation(solution, "proximal-term");
  }
  if (!sequence->multipliers().empty()) {
    note_reformulation(solution, "multipliers");
    solution.terminal_multipliers =
        all_terminal_multipliers(problem, kept, solution.terminal_multipliers,
                                 sequence->multipliers().terminal_multipliers());
  }
  return solution;
}

} // namespace ocbench
