#pragma once

#include <vector>

#include <ocbench/options.hpp>

namespace ocbench::kao {

/// What happens to the driving parameter k when a cycle fails to lower the cost (section 5.5).
enum class Driving {
  constant,   ///< versions 1: the algorithm ends
  bisected,   ///< versions 2: k is bisected, and the next cycle starts from the first k again
  remembered, ///< versions 3: k is bisected, and the next cycle starts from the k that worked
};

struct Version {
  /// Versions B take the whole first step of a cycle, whatever it does to P.
  bool whole_first_step = false;
  Driving driving = Driving::constant;
};

std::vector<OptionSpec> options(const Version& version);

struct Settings : Version {
  Settings(const Version& version, const Options& options);

  double first_driving;               ///< a
  double initial_cost;                ///< the first value of the parameter I
  std::int64_t most_cycle_iterations; ///< (90)
  std::int64_t most_cycles;           ///< (92)
  std::int64_t most_bisections;       ///< (93)
  std::int64_t most_step_bisections;  ///< (94)
  bool stop_when_optimal;
  bool uses_hamming;
};

} // namespace ocbench::kao
