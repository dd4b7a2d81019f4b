#include "reproduction/experiments.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include <fmt/core.h>

#include "numerics/simulation.hpp"
#include "records/reference.hpp"

namespace ocbench {
namespace {

int column_of(const Table& table, const std::string& name) {
  const auto found = std::find(table.columns.begin(), table.columns.end(), name);
  if (found == table.columns.end()) {
    throw std::invalid_argument(fmt::format("the cycles have no column '{}'", name));
  }
  return static_cast<int>(found - table.columns.begin());
}

/// An entry of the convergence history. The paper's row 2.1 is cycle 2 after one bisection, and
/// `total_iterations` finds a row by that column. With neither, it is the last row.
double history_entry(const Claim& claim, const Solution& solution) {
  const Table& cycles = solution.tables.at("cycles");
  const auto matches = [&](const double* row) {
    return std::all_of(claim.at.begin(), claim.at.end(), [&](const auto& entry) {
      const bool is_column = entry.first == "cycle" || entry.first == "bisections" ||
                             entry.first == "total_iterations";
      return !is_column || row[column_of(cycles, entry.first)] == number_at(claim, entry.first);
    });
  };
  const int column = column_of(cycles, claim.quantity);
  for (int row = 0; row < cycles.values.rows(); ++row) {
    if (matches(cycles.values[row])) {
      return cycles.values[row][column];
    }
  }
  throw std::runtime_error("the run has no such cycle");
}

/// The auxiliary state z of (66)-(67) at a row.
double integrated_cost(Problem problem, Trajectory trajectory, int row) {
  problem.terminal_cost = 0;
  trajectory.times.resize(row + 1);
  Model model(problem);
  return Simulator(model).simulate(trajectory);
}

template <typename Variables>
std::optional<int> index_of(const Variables& variables, const std::string& name) {
  for (std::size_t i = 0; i < variables.size(); ++i) {
    if (variables[i].name == name) {
      return static_cast<int>(i);
    }
  }
  return {};
}

/// An entry of a solution table.
double solution_entry(const Claim& claim, const Trajectory& trajectory) {
  const Problem problem = reference_problem(claim.problem);
  if (const auto parameter = index_of(problem.parameters, claim.quantity)) {
    return trajectory.parameters.at(*parameter);
  }
  const int row = static_cast<int>(std::lround(number_at(claim, "t") * (trajectory.rows() - 1)));
  if (const auto state = index_of(problem.states, claim.quantity)) {
    return trajectory.states[row][*state];
  }
  if (const auto control = index_of(problem.controls, claim.quantity)) {
    return trajectory.controls[row][*control];
  }
  if (claim.quantity == "z") {
    return integrated_cost(problem, trajectory, row);
  }
  throw std::invalid_argument(fmt::format("'{}' is not in a solution table", claim.quantity));
}

class KaoExperiments final : public Experiments {
public:
  double measure(const Claim& claim) override {
    if (claim.quantity == "optimum") {
      return optimum(claim);
    }
    if (claim.quantity == "P at the start") {
      return starting_error(claim);
    }
    const Outcome& outcome = claim.at.contains("max_cycles")
                                 ? paper_run(claim, {"max_cycles=" + text_at(claim, "max_cycles")})
                                 : paper_run(claim);
    if (claim.quantity == "cost error") {
      return outcome.record.judgement.cost_error.value();
    }
    if (claim.quantity == "final cost") {
      return outcome.record.judgement.cost.value();
    }
    if (claim.quantity == "total iterations") {
      return static_cast<double>(outcome.solution.iterations);
    }
    if (claim.at.contains("cycle") || claim.at.contains("total_iterations")) {
      return history_entry(claim, outcome.solution);
    }
    return solution_entry(claim, outcome.solution.trajectory);
  }

private:
  /// The referee's cost of a solve with the solver's own defaults.
  static double optimum(const Claim& claim) {
    SolveSettings settings;
    settings.tolerance = 1e-7;
    return solve(reference_problem(claim.problem), claim.solver, settings)
        .record.judgement.cost.value();
  }

  /// Row 0 of the history from a constant control.
  static double starting_error(const Claim& claim) {
    Problem problem = reference_problem(claim.problem);
    problem.controls.at(0).guess = number_at(claim, "u");
    const SolveSettings settings = paper_settings(claim.solver, claim.problem).value();
    const Table cycles = solve(problem, claim.solver, settings).solution.tables.at("cycles");
    return cycles.values[0][column_of(cycles, "P")];
  }
};

} // namespace

std::unique_ptr<Experiments> kao_experiments() { return std::make_unique<KaoExperiments>(); }

} // namespace ocbench
