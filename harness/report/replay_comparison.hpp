#pragma once

#include <optional>
#include <string>
#include <vector>

#include <ocbench/problem.hpp>
#include <ocbench/record.hpp>

#include "reproduction/figure.hpp"

namespace ocbench {

/// A file's states beside the referee's replay of its controls, thinned for plots.
struct ReplayComparison {
  /// The first row at which a state of the file is more than the tolerance from the replay.
  struct Parting {
    std::string state;
    double time = 0;
  };

  Trajectory replay;
  std::vector<Readings> readings; ///< with the measured quantities along the replay
  /// For each state, its distance from the replay over its scale, at the rows that give it.
  std::vector<Curve> distances;
  std::optional<Parting> parting;

  /// Whether the file gives the state after the initial time.
  bool is_given(std::size_t state) const { return distances[state].x.size() > 1; }
};

ReplayComparison compare_with_replay(const Problem& problem, const Trajectory& given,
                                     double tolerance);

/// Where the file and the replay part, or that they do not.
std::string parting_words(const ReplayComparison& comparison);

} // namespace ocbench
