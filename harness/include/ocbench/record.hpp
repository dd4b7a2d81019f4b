#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include <ocbench/optimality.hpp>
#include <ocbench/referee.hpp>
#include <ocbench/solution.hpp>

namespace ocbench {

/// A variable's name and bounds, so that a record can be drawn without its problem.
struct Column {
  std::string name;
  double lower = -infinity;
  double upper = infinity;
};

/// The readings of one measured quantity.
struct Readings {
  std::string name;
  std::vector<double> times;
  std::vector<double> values;
  std::vector<double> model; ///< the answer's value of it, at each time of the record's trajectory
};

/// One solver on one problem: its claims beside the referee's findings. docs/results.md defines
/// each field.
struct Record {
  std::string problem;
  std::vector<std::string> traits; ///< of the problem, as `list` shows them
  std::string solver;
  std::string family;
  Values options;
  std::vector<std::string> reformulations;
  double tolerance = 0;
  bool fixed_mesh = false; ///< the mesh was not the solver's choice

  Status status = Status::crashed;
  std::string message;
  std::optional<double> claimed_cost;
  std::optional<double> claimed_seconds;
  Values details;

  Judgement judgement;

  std::vector<std::pair<std::string, double>> parameters;
  std::optional<std::int64_t> steps;
  std::optional<std::int64_t> iterations;
  std::optional<std::int64_t> evaluations;
  std::optional<double> seconds;
  std::optional<double> prepare_seconds;

  /// For plots, both thinned.
  std::vector<Iterate> history;
  Trajectory trajectory;
  std::vector<Column> states;
  std::vector<Column> controls;

  /// Our extensions of the method that acted in this run. Empty for a method as published.
  std::vector<std::string> extensions;
  /// False if the run was killed, or if the record comes from a file that does not list them.
  bool extensions_known = true;
  std::optional<double> cpu_seconds;
  /// The range of the processor times of the repeated solves, in seconds.
  std::optional<double> cpu_spread;

  /// For plots: the times at which phases meet, and the readings that the problem fits.
  std::vector<double> phase_boundaries;
  std::vector<Readings> readings;

  OptimalityFindings optimality;
  /// After a search, the distinct costs that its starts reached, best first.
  std::vector<double> optima_found;

  bool false_success() const {
    return status == Status::converged && judgement.verdict == Verdict::infeasible && !fixed_mesh;
  }
};

/// The record as one line of JSON.
std::string to_json(const Record& record);

} // namespace ocbench
