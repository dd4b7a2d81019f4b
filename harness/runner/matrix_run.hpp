#pragma once

#include <functional>
#include <string>
#include <vector>

#include "records/reference.hpp"
#include "records/results.hpp"
#include "runner/pair.hpp"

namespace ocbench {

/// Every one of some solvers on every one of some problems.
struct RunPlan {
  std::vector<Problem> problems;
  std::vector<SolverEntry> entries;
  /// Each of its options goes to the solvers that have it.
  SolveSettings settings;
  Optima users_optima;
  std::optional<Shard> shard;
  int jobs = 1;

  std::string out; ///< no file is written if it is empty
  bool resume = false;
  bool plots = true;
  bool claims = false;
};

struct RunProgress {
  int done = 0;
  int total = 0;
  std::string activity; ///< what has been going on for longest
};

/// Runs each pair in a child process, and writes the results file. Throws InputError, and does so
/// before the first pair for all that can be known then.
Results run_matrix(const RunPlan& plan, const std::function<void(const RunProgress&)>& show);

} // namespace ocbench
