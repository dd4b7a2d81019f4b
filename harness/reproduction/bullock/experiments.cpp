#include "reproduction/experiments.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include <fmt/format.h>

#include "records/reference.hpp"
#include "reproduction/bullock/figures.hpp"

namespace ocbench {
namespace {

/// The keys of `at` that choose a run. The others choose what is read from it.
constexpr const char* run_keys[] = {"iteration", "first_control", "steps", "variant"};

/// The catalogue's problem, or another form in which the report states or starts it.
Problem problem_of(const Claim& claim) {
  Problem problem = reference_problem(claim.problem);
  problem.controls[0].guess = number_at(claim, "first_control", 0);
  const std::string variant = text_at(claim, "variant", "");
  if (variant == "far end point") {
    problem.final_time = 5;
    problem.states[0].final = 7;
  } else if (variant == "half the integral") {
    problem.running_cost = 0.5 * problem.running_cost;
  } else if (variant == "printed line") {
    problem.terminal = {{1 - Expression::state(0) + Expression::state(1), Comparison::equal, 0}};
  } else if (!variant.empty()) {
    throw std::invalid_argument(fmt::format("there is no variant '{}'", variant));
  }
  return problem;
}

/// States are counted from 1, as in the report.
int index_at(const Claim& claim, const std::string& key) {
  return static_cast<int>(number_at(claim, key, 1)) - 1;
}

/// The first iteration from which the cost stays within `accuracy` of where it ends.
double iterations_to_settle(const Solution& solution, double accuracy) {
  if (!solution.converged() || solution.history.empty()) {
    throw std::runtime_error("the run did not converge: " + solution.message);
  }
  const auto& history = solution.history;
  const auto last_off = std::find_if(history.rbegin(), history.rend(), [&](const Iterate& step) {
    return std::abs(step.cost - history.back().cost) > accuracy;
  });
  return last_off == history.rend() ? 1 : static_cast<double>(last_off->iteration + 1);
}

double detail(const Solution& solution, const std::string& name) {
  const Value& value = solution.details.at(name);
  const auto* whole = std::get_if<std::int64_t>(&value);
  return whole != nullptr ? static_cast<double>(*whole) : std::get<double>(value);
}

/// The constants of the cycloid (7.15) that a computed brachistochrone follows. Along it
/// (1 + x)(1 + u^2) = -2r (7.14), and the slope is the cotangent of half of -v.
double cycloid_constant(const Trajectory& slide, const std::string& name) {
  const auto angle = [&](int row) { return -2 * std::atan2(1, slide.controls[row][0]); };
  const double r = -0.5 * (1 + slide.states[0][0]) * (1 + std::pow(slide.controls[0][0], 2));
  const double v0 = angle(0);
  const double v1 = angle(slide.rows() - 1);
  const std::map<std::string, double> constants = {{"v0", v0},
                                                   {"v1", v1},
                                                   {"r", r},
                                                   {"k", -r * (v0 - std::sin(v0))},
                                                   {"time", std::sqrt(-2 * r) * (v0 - v1)}};
  return constants.at(name);
}

std::optional<double> from_trajectory(const Claim& claim, const Trajectory& answer) {
  const std::string& quantity = claim.quantity;
  const int last = answer.rows() - 1;
  const int state = index_at(claim, "state");
  if (quantity == "final state") {
    return answer.states[last][state];
  }
  if (quantity == "initial costate" || quantity == "final costate") {
    return answer.costates[quantity == "final costate" ? last : 0][state];
  }
  if (quantity == "psi") { // of Example D
    return answer.states[last][1] - answer.states[last][0] - 1;
  }
  if (quantity == "cycloid constant") {
    return cycloid_constant(answer, text_at(claim, "name"));
  }
  return {};
}

/// From the last sweep, with W = 0: dlambda = P dx + b at the initial time.
std::optional<double> from_relation(const Claim& claim, const Solution& solution) {
  const auto entry = [&](int column) {
    return solution.tables.at("initial_relation").values[index_at(claim, "state")][column];
  };
  if (claim.quantity == "initial P") {
    return entry(index_at(claim, "column"));
  }
  if (claim.quantity == "initial R") { // of one state
    return 1 / entry(0);
  }
  if (claim.quantity == "initial b") {
    return entry(solution.trajectory.states.columns());
  }
  return {};
}

class BullockExperiments final : public Experiments {
public:
  double measure(const Claim& claim) override {
    const Solution& solution = run(claim);
    const std::string& quantity = claim.quantity;
    if (quantity == "cost") {
      return solution.claimed_cost.value_or(infinity);
    }
    if (quantity == "cost still to gain") {
      Claim whole = claim;
      whole.at.erase("iteration");
      return solution.claimed_cost.value_or(infinity) - run(whole).claimed_cost.value_or(0);
    }
    if (quantity == "iterations to settle") {
      return iterations_to_settle(solution, number_at(claim, "accuracy"));
    }
    if (quantity == "sweeps that meet a conjugate point") {
      return detail(solution, "restarts");
    }
    if (quantity == "conjugate point") {
      return detail(solution, "first_sweep_stop_time");
    }
    if (quantity == "last iteration before the conjugate point") {
      return detail(solution, "first_restart_iteration") - 1;
    }
    if (const std::optional<double> value = from_trajectory(claim, solution.trajectory)) {
      return *value;
    }
    if (const std::optional<double> value = from_relation(claim, solution)) {
      return *value;
    }
    throw std::invalid_argument(fmt::format("there is no experiment for '{}'", quantity));
  }

  std::vector<Figure> figures() override {
    return bullock::draw_figures([&](const Claim& claim) -> const Solution& { return run(claim); });
  }

private:
  const Solution& run(const Claim& claim) {
    std::string key = claim.solver + "\n" + claim.problem;
    for (const char* name : run_keys) {
      key += "\n" + text_at(claim, name, "");
    }
    if (!solutions_.contains(key)) {
      SolveSettings settings =
          paper_settings(claim.solver, claim.problem).value_or(SolveSettings{});
      if (claim.at.contains("iteration")) {
        settings.options.push_back("max_iterations=" + text_at(claim, "iteration"));
      }
      if (claim.at.contains("steps")) {
        settings.steps = static_cast<int>(number_at(claim, "steps"));
      }
      Solution solution = solve(problem_of(claim), claim.solver, settings).solution;
      if (solution.trajectory.empty()) {
        throw std::runtime_error("the run left no trajectory: " + solution.message);
      }
      solutions_[key] = std::move(solution);
    }
    return solutions_[key];
  }

  std::map<std::string, Solution> solutions_;
};

} // namespace

std::unique_ptr<Experiments> bullock_experiments() {
  return std::make_unique<BullockExperiments>();
}

} // namespace ocbench
