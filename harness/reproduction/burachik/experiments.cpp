#include "reproduction/experiments.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <stdexcept>

#include <ocbench/model.hpp>

#include "numerics/dense.hpp"
#include "numerics/mesh.hpp"
#include "records/reference.hpp"
#include "reproduction/burachik/extremal.hpp"
#include "reproduction/burachik/figures.hpp"
#include "reproduction/burachik/multipliers.hpp"
#include "reproduction/curves.hpp"

namespace ocbench {
namespace {

using burachik::Extremal;

/// The largest difference from the true solution. The paper does not say how it lines the two up.
/// Its errors for Douglas-Rachford fit best if node k of N meets the true solution at the fraction
/// k/N of the horizon, as when a far finer solution is thinned by index; the nodes' own times move
/// them by at most 7%. Those for Ipopt fit the nodes' own times.
double largest_error(const Claim& claim, const Solution& solution, const Extremal& truth,
                     Matrix Trajectory::*part) {
  const bool from_ipopt = claim.solver == "ipopt";
  const Trajectory found = burachik::at_nodes(solution, from_ipopt);
  Vector true_times = found.times;
  if (!from_ipopt) {
    true_times = uniform_mesh(found.times.front(), found.times.back(), solution.steps + 1);
    true_times.pop_back();
  }
  Matrix errors = found.*part;
  const Matrix exact = sample(reference_problem(claim.problem), truth, true_times).*part;
  add_scaled(errors.data(), -1, exact.data(), static_cast<int>(exact.size()));
  return max_norm(errors);
}

Matrix multipliers(const Claim& claim, const Solution& solution) {
  return burachik::lower_multipliers(reference_problem(claim.problem),
                                     burachik::at_nodes(solution, claim.solver == "ipopt"));
}

/// The integral of the multiplier of the first state's floor.
double multiplier_mass(const Claim& claim, const Solution& solution) {
  const Vector density = column_of(multipliers(claim, solution), 0);
  return std::accumulate(density.begin(), density.end(), 0.0) * solution.trajectory.times.back() /
         solution.steps;
}

/// Calls `visit(control, value, b'costate)` for each control at each row. Here r = 1.
template <typename Visit>
void visit_controls(const Problem& problem, const Trajectory& trajectory, Visit visit) {
  Model model(problem);
  Vector weights(model.stage_rows());
  Vector gradient(model.stage_columns());
  for (int k = 0; k < trajectory.rows(); ++k) {
    std::copy_n(trajectory.costates[k], model.states(), weights.begin());
    model.stage_gradient({trajectory.times[k], trajectory.states[k], trajectory.controls[k]},
                         weights.data(), gradient.data());
    for (int j = 0; j < model.controls(); ++j) {
      visit(problem.controls[j], trajectory.controls[k][j], gradient[model.states() + j]);
    }
  }
}

/// How far the controls are from those that Eq. 11 gives for the costates.
double control_law_error(const Problem& problem, const Trajectory& trajectory) {
  double worst = 0;
  visit_controls(
      problem, trajectory, [&](const Variable& control, double value, double switching_value) {
        worst = std::max(
            worst, std::abs(value - std::clamp(-switching_value, control.lower, control.upper)));
      });
  return worst;
}

/// The largest error in the controls that Eq. 11 gives with its conditions as printed, taking the
/// first that holds.
double printed_law_error(const Problem& problem, const Trajectory& trajectory) {
  double worst = 0;
  visit_controls(problem, trajectory,
                 [&](const Variable& control, double value, double switching_value) {
                   const double law = switching_value >= control.lower
                                          ? control.lower
                                          : std::min(-switching_value, control.upper);
                   worst = std::max(worst, std::abs(value - law));
                 });
  return worst;
}

double largest_costate_jump(const Trajectory& trajectory) {
  double jump = 0;
  for (int k = 1; k < trajectory.rows(); ++k) {
    if (trajectory.times[k] == trajectory.times[k - 1]) {
      jump = std::max(jump, std::abs(trajectory.costates[k][0] - trajectory.costates[k - 1][0]));
    }
  }
  return jump;
}

/// A claim's `at` may give "nodes" (1000 otherwise), "discrete_optimum", and any option of its
/// solver.
class BurachikExperiments final : public Experiments {
public:
  double measure(const Claim& claim) override {
    const std::string& quantity = claim.quantity;
    const int nodes = static_cast<int>(number_at(claim, "nodes", 1000));
    if (quantity.starts_with("true ")) {
      return measure_truth(claim);
    }
    if (quantity.ends_with(" error")) {
      return error(claim, quantity, nodes);
    }
    if (quantity.ends_with(" error ratio")) {
      const std::string kind = quantity.substr(0, quantity.rfind(' '));
      return error(claim, kind, nodes / 10) / error(claim, kind, nodes);
    }
    if (quantity == "Ipopt's control error over Douglas-Rachford's") {
      Claim rival = claim;
      rival.solver = "ipopt";
      return error(rival, "control error", nodes) / error(claim, "control error", nodes);
    }
    const Solution& solution = run(claim, nodes);
    if (quantity == "iterations") {
      return static_cast<double>(solution.iterations);
    }
    if (quantity == "cost less the discrete optimum") {
      return solution.claimed_cost.value_or(std::nan("")) - number_at(claim, "discrete_optimum");
    }
    if (quantity == "multiplier peak") {
      return max_norm(column_of(multipliers(claim, solution), 0));
    }
    if (quantity == "multiplier mass over the true mass") {
      return multiplier_mass(claim, solution) / truth(claim).multiplier_mass;
    }
    if (quantity == "distance from the control law") {
      return control_law_error(reference_problem(claim.problem), solution.trajectory);
    }
    throw std::invalid_argument("unknown quantity '" + quantity + "'");
  }

  std::vector<Figure> figures() override {
    const auto solution = [&](const char* problem, const char* solver) -> const Solution& {
      return run({.problem = problem, .solver = solver}, 1000);
    };
    return burachik::draw_figures(solution("burachik-pho-2", "douglas-rachford"),
                                  solution("burachik-psm-2-as-run", "douglas-rachford"),
                                  solution("burachik-pho-2", "ipopt"));
  }

private:
  double measure_truth(const Claim& claim) {
    const Extremal& extremal = truth(claim);
    if (claim.quantity == "true cost less the reference optimum") {
      return extremal.cost - built_in_optima().at(claim.problem).cost;
    }
    if (claim.quantity == "true costate's jump") {
      return largest_costate_jump(extremal.trajectory);
    }
    if (claim.quantity == "true controls' distance from the printed law") {
      const Problem problem = reference_problem(claim.problem);
      return printed_law_error(problem, sample(problem, extremal, extremal.trajectory.times));
    }
    throw std::invalid_argument("unknown quantity '" + claim.quantity + "'");
  }

  double error(const Claim& claim, const std::string& kind, int nodes) {
    const Solution& solution = run(claim, nodes);
    if (kind == "cost error") {
      return std::abs(solution.claimed_cost.value_or(std::nan("")) - truth(claim).cost);
    }
    if (kind == "multiplier error") { // of Case 1, where the true multipliers are zero
      return max_norm(multipliers(claim, solution));
    }
    const std::map<std::string, Matrix Trajectory::*> parts = {
        {"control error", &Trajectory::controls},
        {"state error", &Trajectory::states},
        {"costate error", &Trajectory::costates}};
    if (!parts.contains(kind)) {
      throw std::invalid_argument("unknown quantity '" + kind + "'");
    }
    return largest_error(claim, solution, truth(claim), parts.at(kind));
  }

  const Solution& run(const Claim& claim, int nodes) {
    std::vector<std::string> options;
    for (const auto& [key, value] : claim.at) {
      if (key != "nodes" && key != "discrete_optimum") {
        options.push_back(key + "=" + to_text(value));
      }
    }
    const Solution& solution = paper_run(claim, options, nodes - 1).solution;
    if (!solution.converged() && solution.status != Status::iteration_limit) {
      throw std::runtime_error(solution.message);
    }
    return solution;
  }

  const Extremal& truth(const Claim& claim) {
    if (!truths_.contains(claim.problem)) {
      truths_[claim.problem] = burachik::find_extremal(reference_problem(claim.problem));
    }
    return truths_[claim.problem];
  }

  std::map<std::string, Extremal> truths_;
};

} // namespace

std::unique_ptr<Experiments> burachik_experiments() {
  return std::make_unique<BurachikExperiments>();
}

} // namespace ocbench
