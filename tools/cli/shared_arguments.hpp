#pragma once

#include <optional>
#include <string>
#include <vector>

#include "cli/command.hpp"
#include "records/reference.hpp"
#include "runner/solver_entry.hpp"

namespace ocbench {

/// --external and --plugin.
struct SolverEntryArguments {
  std::vector<std::string> externals;
  std::vector<std::string> plugins;

  void declare(Arguments& arguments);
  std::vector<SolverEntry> entries() const;
};

/// --tol and --reference.
struct RefereeArguments {
  std::optional<double> tolerance;
  std::string reference;

  void declare(Arguments& arguments, const char* default_tolerance);
  /// Says on standard error which of the problems the file leaves without an optimum.
  Optima optima(const std::vector<Problem>& problems) const;
};

/// --steps, --time-limit, --repeat, --set, --no-reformulation and --published.
struct SolvingArguments {
  std::optional<int> steps;
  std::optional<double> time_limit;
  std::optional<int> repeat;
  std::vector<std::string> options;
  bool no_reformulation = false;
  bool published = false;

  void declare(Arguments& arguments, const char* default_time_limit);
  /// Changes the settings by what was given. Throws InputError if they then make no sense.
  void apply(SolveSettings& settings) const;
};

/// Throws InputError if one of the outputs cannot be written, or would overwrite another or an
/// input. Empty paths are passed over.
void check_outputs(const std::vector<std::string>& outputs, std::vector<std::string> inputs);

/// Throws InputError if an --out for results has the extension of a report.
void check_names_results(const std::string& out);

/// While one lives, what a solver or a plug-in prints goes to standard error, and so stays out of
/// the program's own output.
class DivertedOutput {
public:
  DivertedOutput();
  DivertedOutput(const DivertedOutput&) = delete;
  DivertedOutput& operator=(const DivertedOutput&) = delete;
  ~DivertedOutput();

private:
  int saved_;
};

} // namespace ocbench
