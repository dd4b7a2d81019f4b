#pragma once

#include <algorithm>
#include <string>
#include <vector>

#include "records/results.hpp"

namespace ocbench::testing {

/// A made-up run that is optimal, with small errors and some work.
inline Record sample_record(const std::string& solver, const std::string& problem) {
  Record run{.problem = problem, .solver = solver, .family = solver, .tolerance = 1e-4};
  run.status = Status::converged;
  run.judgement = {.verdict = Verdict::optimal,
                   .cost = 2.0,
                   .constraint_error = 1e-7,
                   .reference_cost = 2.0,
                   .cost_error = 1e-7};
  run.iterations = 20;
  run.evaluations = 1000;
  run.seconds = 0.002;
  return run;
}

/// Such a run for every pair.
inline Results sample_results(const std::vector<std::string>& solvers,
                              const std::vector<std::string>& problems) {
  Results results{.settings = {.time_limit = 60, .problems = problems, .solvers = solvers},
                  .yardstick_seconds = 0.001};
  for (const std::string& problem : problems) {
    for (const std::string& solver : solvers) {
      results.runs.push_back(sample_record(solver, problem));
    }
  }
  return results;
}

inline Record& run_of(Results& results, const std::string& solver, const std::string& problem) {
  return *std::find_if(results.runs.begin(), results.runs.end(), [&](const Record& run) {
    return run.solver == solver && run.problem == problem;
  });
}

} // namespace ocbench::testing
