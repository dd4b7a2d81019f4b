#include "cli/optimality_arguments.hpp"

#include <cstdio>

#include <fmt/format.h>

namespace ocbench {

void OptimalityArguments::declare(Arguments& arguments) {
  arguments.flag("--no-optimality", skipped, "Skip the check of optimality");
  arguments.add("--better", better,
                "Write the better trajectory that the check finds to this CSV file");
  arguments.flag("--require-optimal", required,
                 "Exit with 1 unless the optimality is global or local");
}

void OptimalityArguments::apply(SolveSettings& settings) const {
  if (skipped && (required || !better.empty())) {
    throw InputError(
        fmt::format("{} needs the check that --no-optimality skips; leave out one of them",
                    required ? "--require-optimal" : "--better"));
  }
  settings.optimality = !skipped;
}

void OptimalityArguments::save(const Problem& problem, const Record& record) const {
  const Trajectory& found = record.optimality.better;
  if (!better.empty() && found.empty()) {
    fmt::print(stderr, "ocbench: {} was not written: {}\n", better,
               record.optimality.optimality ? "no better trajectory was found"
                                            : "only a feasible answer is checked");
  } else if (!better.empty()) {
    write_trajectory(problem, found, better);
  }
}

bool OptimalityArguments::are_met_by(const Record& record) const {
  const auto& found = record.optimality.optimality;
  return !required || found == Optimality::global || found == Optimality::local;
}

} // namespace ocbench
