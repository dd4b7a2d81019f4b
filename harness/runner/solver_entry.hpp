#pragma once

#include <memory>
#include <string>
#include <vector>

#include "runner/external_features.hpp"
#include "runner/trial.hpp"

namespace ocbench {

/// A solver that a command can use: built in, from a plug-in, or another program.
struct SolverEntry {
  enum class Origin { built_in, plugin, external };

  Origin origin = Origin::built_in;
  SolverInfo info;
  std::shared_ptr<const Solver> solver; ///< null for another program
  std::vector<std::string> command;
  ExternalFeatures declared; ///< by another program

  std::vector<OptionSpec> option_specs() const;
  /// Whether "key=value" names one of its options.
  bool knows(const std::string& assignment) const;
  /// Throws InputError for an unknown key or a bad value.
  Options options(const SolveSettings& settings) const;

  /// Solves in this process. Another program keeps its files in `scratch_folder`.
  Outcome solve(const Problem& problem, const SolveSettings& settings, const TrialPolicy& policy,
                const std::string& scratch_folder = {}) const;
};

/// The built-in solvers, those of the plug-ins, and a program for each "NAME=COMMAND". Throws
/// InputError for one that cannot be used or whose name is taken.
std::vector<SolverEntry> gather_entries(const std::vector<std::string>& plugins,
                                        const std::vector<std::string>& externals);

std::vector<std::string> names_of(const std::vector<SolverEntry>& entries);

/// Throws InputError, with the nearest name, if there is none.
const SolverEntry& find_entry(const std::string& name, const std::vector<SolverEntry>& entries);

} // namespace ocbench
