#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include <ocbench/options.hpp>
#include <ocbench/trajectory.hpp>

namespace ocbench {

/// Why a solver stopped. It is a claim; what the answer is worth is the referee's verdict.
enum class Status {
  converged,
  iteration_limit, ///< any limit on work: iterations, evaluations or mesh size
  time_limit,
  stalled,
  non_finite,
  infeasible,
  unsupported,
  crashed,
};

/// The names in records: "iteration-limit" and so on.
std::string_view to_text(Status status);
std::optional<Status> parse_status(std::string_view text);

/// One iteration, as the solver saw it.
struct Iterate {
  std::int64_t iteration = 0;
  double cost = 0;
  double constraint_error = 0;
  double seconds = 0;
};

/// What a solver claims. It starts out as a failure.
struct Solution {
  Status status = Status::stalled;
  std::string message;   ///< why, in words; required unless it converged
  Trajectory trajectory; ///< the best answer so far, whatever the status
  std::optional<double> claimed_cost;
  int steps = 0; ///< intervals of the final mesh

  /// One for each of Model's terminal constraints, with the sign of cost + multiplier * residual.
  /// Empty if the method has none.
  Vector terminal_multipliers;
  /// Further findings, which go into the record: "sufficiency", "active_set_finish".
  Values details;
  /// Larger by-products, which do not: "gains", "multipliers", "cycles".
  std::map<std::string, Table> tables;

  /// Filled in for the solver, from its Progress and from what was done to its problem.
  std::int64_t iterations = 0;
  std::vector<Iterate> history;
  std::vector<std::string> reformulations;
  std::vector<std::string> extensions;

  bool converged() const { return status == Status::converged; }
  void end(Status why, std::string words = {}) {
    status = why;
    message = std::move(words);
  }
};

} // namespace ocbench
