#pragma once

#include <optional>
#include <string>
#include <vector>

#include <ocbench/record.hpp>
#include <ocbench/solver.hpp>

namespace ocbench {

struct SolveSettings {
  double tolerance = 1e-6;
  std::optional<int> steps;
  double time_limit = infinity;
  bool reformulate = true;
  /// If positive: one warm-up, then the median time of so many solves.
  int repeat = 0;
  std::vector<std::string> options; ///< each "key=value"
  std::optional<Optimum> optimum;   ///< for the referee; the solver never sees it
  bool published = false;           ///< a paper's solver runs with none of our extensions
  bool optimality = false;          ///< check whether a feasible answer is optimal
  int search = 0; ///< so many further starts, of which the best answer is returned
};

struct Outcome {
  Solution solution; ///< whole, as the solver returned it
  Record record;
};

/// Solves a problem in this process and has the answer judged. Throws InputError for a bad problem,
/// solver name or option.
Outcome solve(const Problem& problem, const Solver& solver, const SolveSettings& settings = {});
Outcome solve(const Problem& problem, const std::string& solver = "riccati",
              const SolveSettings& settings = {});

} // namespace ocbench
