#include "reproduction/experiments.hpp"

#include <algorithm>
#include <stdexcept>

#include <fmt/format.h>

#include "records/reference.hpp"
#include "reproduction/edge_powers/controls.hpp"
#include "reproduction/edge_powers/figures.hpp"
#include "reproduction/edge_powers/operator_counts.hpp"

namespace ocbench {
namespace edge_powers {
namespace {

/// In the order of Tables 2 and 3, the best first.
constexpr const char* printed_order[] = {"edge-broyden", "edge-davidon",   "edge-cg1",
                                         "edge-cg2",     "edge-projected", "edge-gradient"};

int whole_at(const Claim& claim, const std::string& key) {
  return static_cast<int>(number_at(claim, key));
}

Claim with_solver(Claim claim, const std::string& solver) {
  claim.solver = solver;
  return claim;
}

double present(const std::optional<double>& value, const Outcome& outcome) {
  if (!value) {
    throw std::runtime_error("the run gave no answer: " + outcome.record.message);
  }
  return *value;
}

/// With the penalties, where the paper has them.
double claimed_cost(const Outcome& outcome) {
  return present(outcome.record.claimed_cost, outcome);
}

/// Section 5, from the operators' own counters.
std::optional<double> measure_operators(const Claim& claim) {
  const auto counts = [&](Representation representation, int iterations) {
    return count_operator(representation, whole_at(claim, "controls"), whole_at(claim, "nodes"),
                          iterations);
  };
  const auto products = [&](Representation representation) {
    return static_cast<double>(
        counts(representation, whole_at(claim, "iterations")).back().inner_products);
  };
  const auto break_even = [&](std::int64_t OperatorCount::*measure) {
    const int most = 2 * whole_at(claim, "controls") * whole_at(claim, "nodes");
    const auto dyadic = counts(Representation::dyadic, most);
    const auto kernel = counts(Representation::kernel, most);
    int cheaper = 0;
    while (cheaper < most && dyadic[cheaper].*measure < kernel[cheaper].*measure) {
      ++cheaper;
    }
    return cheaper + 1;
  };
  if (claim.quantity == "dyadic inner products") {
    return products(Representation::dyadic) - number_at(claim, "uncounted", 0);
  }
  if (claim.quantity == "kernel inner products") {
    return products(Representation::kernel);
  }
  if (claim.quantity == "kernel over dyadic") {
    return products(Representation::kernel) /
           (products(Representation::dyadic) - number_at(claim, "uncounted", 0));
  }
  if (claim.quantity == "break-even iteration for storage") {
    return break_even(&OperatorCount::storage);
  }
  if (claim.quantity == "break-even iteration for inner products") {
    return break_even(&OperatorCount::inner_products);
  }
  return {};
}

std::optional<double> measure_printed_control(const Claim& claim) {
  if (!claim.quantity.ends_with("under the printed control")) {
    return {};
  }
  const Problem problem = reference_problem(claim.problem);
  const Replay replay = replay_printed_control(problem);
  const double* end = replay.trajectory.states[replay.trajectory.rows() - 1];
  if (claim.quantity.starts_with("cost")) {
    return replay.cost;
  }
  if (claim.quantity.starts_with("final state")) {
    return end[std::clamp(whole_at(claim, "state"), 1, problem.state_count()) - 1];
  }
  if (claim.quantity.starts_with("time of arrival")) {
    // x2 falls at rate 1 on the last arc.
    return replay.trajectory.times.back() + end[1] - *problem.states[1].final;
  }
  return {};
}

class EdgePowersExperiments final : public Experiments {
public:
  double measure(const Claim& claim) override {
    for (const auto& value : {measure_operators(claim), measure_printed_control(claim),
                              measure_one_run(claim), measure_pair(claim), measure_table(claim)}) {
      if (value) {
        return *value;
      }
    }
    throw std::invalid_argument(fmt::format("no experiment measures '{}'", claim.quantity));
  }

  std::vector<Figure> figures() override {
    return draw_figures({[&](const std::string& problem, const std::string& solver,
                             std::optional<int> iterations) -> const Solution& {
                           Claim claim{.problem = problem, .solver = solver};
                           if (iterations) {
                             claim.at["iterations"] = std::int64_t{*iterations};
                           }
                           return run(claim).solution;
                         },
                         [&](const std::string& problem) -> const Solution& {
                           return minimum({.problem = problem}).solution;
                         }});
  }

private:
  /// The paper's run, for as many iterations and on as many steps as the claim says, if it does.
  const Outcome& run(const Claim& claim, std::vector<std::string> options = {}) {
    if (claim.at.contains("iterations")) {
      options.push_back(fmt::format("max_iterations={}", whole_at(claim, "iterations")));
    }
    return paper_run(claim, options,
                     claim.at.contains("steps") ? std::optional(whole_at(claim, "steps"))
                                                : std::nullopt);
  }

  /// The minimum on the paper's mesh, with its penalties or else with the end point met.
  const Outcome& minimum(const Claim& claim, bool penalised = true) {
    Claim unlimited = with_solver(claim, "edge-broyden");
    unlimited.at.erase("iterations");
    std::vector<std::string> options = {"max_iterations=100000", "restart=100"};
    if (!penalised) {
      options.emplace_back("terminal=multipliers");
    }
    const Outcome& outcome = run(unlimited, options);
    if (!outcome.solution.converged()) {
      throw std::runtime_error("the minimum was not found: " + outcome.record.message);
    }
    return outcome;
  }

  std::optional<double> measure_one_run(const Claim& claim) {
    if (claim.quantity == "cost") {
      return claimed_cost(run(claim));
    }
    if (claim.quantity == "penalised minimum") {
      return claimed_cost(minimum(claim));
    }
    if (claim.quantity == "optimal cost" || claim.quantity == "end-point error") {
      const Outcome& outcome = minimum(claim, false);
      const Judgement& judgement = outcome.record.judgement;
      return present(claim.quantity == "optimal cost" ? judgement.cost : judgement.constraint_error,
                     outcome);
    }
    if (claim.quantity == "switches") {
      return sign_changes(run(claim).solution.trajectory);
    }
    if (claim.quantity == "kernel over dyadic in a solve") {
      const auto products = [&](const std::string& option) {
        const Values& details = run(claim, {option}).record.details;
        return static_cast<double>(std::get<std::int64_t>(details.at("operator_inner_products")));
      };
      return products("representation=kernel") / products("representation=dyadic");
    }
    return {};
  }

  /// How far a rival is from the minimum, over how far the claim's solver is. The rival is another
  /// solver, or "sine" for the same one through u = sin v.
  std::optional<double> measure_pair(const Claim& claim) {
    if (!claim.at.contains("rival")) {
      return {};
    }
    const auto error = [&](const Outcome& outcome) {
      const Trajectory& answer = outcome.solution.trajectory;
      if (claim.quantity == "ratio of cost errors") {
        return claimed_cost(outcome) - claimed_cost(minimum(claim));
      }
      if (claim.quantity == "ratio of control errors") {
        return control_distance(answer, minimum(claim).solution.trajectory);
      }
      if (claim.quantity == "ratio of controls on the singular arc") {
        return control_rms(answer, number_at(claim, "from"), number_at(claim, "to"));
      }
      throw std::invalid_argument(fmt::format("'{}' compares no rivals", claim.quantity));
    };
    const std::string rival = text_at(claim, "rival");
    return error(rival == "sine" ? run(claim, {"control_bounds=sine"})
                                 : run(with_solver(claim, rival))) /
           error(run(claim));
  }

  Vector table_costs(const Claim& claim, const std::vector<std::string>& options = {}) {
    Vector costs;
    for (const char* solver : printed_order) {
      costs.push_back(claimed_cost(run(with_solver(claim, solver), options)));
    }
    return costs;
  }

  double largest_rise(const Claim& claim) {
    double largest = -infinity;
    for (const char* solver : printed_order) {
      const auto& history = run(with_solver(claim, solver)).solution.history;
      for (std::size_t i = 1; i < history.size(); ++i) {
        largest = std::max(largest, history[i].cost - history[i - 1].cost);
      }
    }
    return largest;
  }

  std::optional<double> measure_table(const Claim& claim) {
    if (!claim.quantity.ends_with("methods")) {
      return {};
    }
    const Vector costs = table_costs(claim);
    const auto [best, worst] = std::minmax_element(costs.begin(), costs.end() - 1);
    if (claim.quantity == "pairs in the printed order among the six methods") {
      double pairs = 0;
      for (auto cost = costs.begin(); cost != costs.end(); ++cost) {
        pairs += std::count_if(cost + 1, costs.end(), [&](double later) { return later > *cost; });
      }
      return pairs;
    }
    if (claim.quantity == "wins of truncation among the six methods") {
      const Vector through_sine = table_costs(claim, {"control_bounds=sine"});
      double wins = 0;
      for (std::size_t i = 0; i < costs.size(); ++i) {
        wins += costs[i] < through_sine[i] ? 1 : 0;
      }
      return wins;
    }
    if (claim.quantity == "spread of the five faster methods") {
      return *worst - *best;
    }
    if (claim.quantity == "gradient's cost above the five faster methods") {
      return costs.back() - *worst;
    }
    if (claim.quantity == "lowest cost of the six methods") {
      return std::min(*best, costs.back());
    }
    if (claim.quantity == "highest cost of the six methods") {
      return std::max(*worst, costs.back());
    }
    if (claim.quantity == "largest rise in an iteration of the six methods") {
      return largest_rise(claim);
    }
    return {};
  }
};

} // namespace
} // namespace edge_powers

std::unique_ptr<Experiments> edge_powers_experiments() {
  return std::make_unique<edge_powers::EdgePowersExperiments>();
}

} // namespace ocbench
