#pragma once

#include <optional>
#include <string>
#include <vector>

#include <ocbench/record.hpp>

#include "reproduction/claim.hpp"
#include "reproduction/figure.hpp"

namespace ocbench {

/// Where and with what a run was made: commit, compiler, flags, CPU, Ipopt's version.
using Environment = Values;
Environment current_environment();

/// What a run was asked to do. Results can be compared or merged only if these agree.
struct RunSettings {
  double tolerance = 1e-4;
  std::optional<int> steps;
  double time_limit = 0;
  int repeat = 0;
  bool reformulate = true;
  std::vector<std::string> options; ///< each "key=value"
  /// The whole selection, also in a shard.
  std::vector<std::string> problems;
  std::vector<std::string> solvers;
  bool published = false;

  bool operator==(const RunSettings&) const = default;
};

struct Shard {
  int index = 1;
  int count = 1;
};

/// A results file.
struct Results {
  Environment environment;
  RunSettings settings;
  std::optional<Shard> shard;
  std::vector<Environment> merged_environments; ///< one for each part, after `merge`
  /// The time of a fixed computation, measured during the run, against which times are compared.
  std::optional<double> yardstick_seconds;
  std::vector<Record> runs;
  std::vector<CheckedClaim> claims;
  std::vector<UncheckedCells> unchecked;
  std::vector<Figure> figures;
  /// How much the machine's speed varied during the run, as a share of the yardstick's time.
  std::optional<double> yardstick_spread;
};

/// One record a line. Without `plots`, as in a baseline, histories, trajectories and figures are
/// left out.
std::string to_json(const Results& results, bool plots = true);

/// Each throws InputError for anything but a whole document of a format that it knows.
Results read_results(const std::string& path);
Results parse_results(const std::string& text, const std::string& origin);
Record parse_record(const std::string& text);

} // namespace ocbench
