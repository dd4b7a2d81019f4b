#pragma once

#include <ocbench/solve.hpp>

#include "cli/command.hpp"

namespace ocbench {

/// --no-optimality, --better and --require-optimal.
struct OptimalityArguments {
  bool skipped = false;
  std::string better;
  bool required = false;

  void declare(Arguments& arguments);
  /// Throws InputError if the flags contradict one another.
  void apply(SolveSettings& settings) const;
  /// Writes the better trajectory if it was asked for, or says why there is none.
  void save(const Problem& problem, const Record& record) const;
  bool are_met_by(const Record& record) const;
};

} // namespace ocbench
