#include "reproduction/experiments.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include <fmt/format.h>

#include "records/reference.hpp"

namespace ocbench {
namespace {

int column_of(const Table& table, const std::string& name) {
  const auto found = std::find(table.columns.begin(), table.columns.end(), name);
  if (found == table.columns.end()) {
    throw std::invalid_argument(fmt::format("the table has no column '{}'", name));
  }
  return static_cast<int>(found - table.columns.begin());
}

/// An entry of the convergence history. The paper's row 2.1 is cycle 2 after one bisection, and
/// `total_iterations` finds a row by that column.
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

/// An entry of a solution table. A parameter, and z without a time, are read from the last row.
double solution_entry(const Claim& claim, const Solution& solution) {
  const Table& table = solution.tables.at("solution");
  const auto row = std::lround(number_at(claim, "t", 1) * (table.values.rows() - 1));
  return table.values[static_cast<int>(row)]
                     [column_of(table, claim.quantity == "z" ? "running_cost" : claim.quantity)];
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
    if (claim.quantity == "largest difference of B's final cost from A's") {
      return difference_of_versions();
    }
    const Outcome& outcome = claim.at.contains("max_cycles")
                                 ? paper_run(claim, {"max_cycles=" + text_at(claim, "max_cycles")})
                                 : paper_run(claim);
    if (claim.quantity == "cost error") {
      return outcome.record.judgement.cost_error.value();
    }
    if (claim.quantity == "final cost") {
      return outcome.solution.claimed_cost.value();
    }
    if (claim.quantity == "total iterations") {
      return static_cast<double>(outcome.solution.iterations);
    }
    if (claim.at.contains("cycle") || claim.at.contains("total_iterations")) {
      return history_entry(claim, outcome.solution);
    }
    return solution_entry(claim, outcome.solution);
  }

private:
  /// Over the four examples and the three pairs of versions.
  double difference_of_versions() {
    double largest = 0;
    for (const char* problem : {"kao-7-1", "kao-7-2", "kao-7-3", "kao-7-4"}) {
      for (const char number : {'1', '2', '3'}) {
        const auto cost = [&](char letter) {
          const Claim run{.problem = problem, .solver = fmt::format("kao-{}{}", letter, number)};
          return paper_run(run).solution.claimed_cost.value();
        };
        largest = std::max(largest, std::abs(cost('b') - cost('a')));
      }
    }
    return largest;
  }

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
