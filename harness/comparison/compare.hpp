#pragma once

#include <optional>
#include <string>
#include <vector>

#include "records/results.hpp"

namespace ocbench {

/// One way in which a run is worse or better than its baseline.
struct Change {
  std::string kind; ///< "verdict", "time" and so on, as docs/results.md lists them
  std::string solver;
  std::string problem; ///< for time, which is judged over all pairs, the one that changed most
  std::string message;
};

struct Changes {
  std::vector<Change> regressions;
  std::vector<Change> gains;
  int pairs = 0; ///< that both files have
  /// The new yardstick's time over the baseline's, if both have one.
  std::optional<double> machine_ratio;
  /// Both files have processor times, which are then compared in place of wall times.
  bool by_cpu_time = false;
  /// How the two runs' environments differ in ways that move times, each as a sentence.
  std::vector<std::string> environment_differences;

  /// Whether there are regressions, and a second measurement might clear them all.
  bool time_only() const;
};

/// The gate. The caller has checked that the settings agree.
Changes compare(const Results& baseline, const Results& current, bool judge_time = true);

std::string to_json(const Changes& changes);
std::string to_text(const Changes& changes);

} // namespace ocbench
