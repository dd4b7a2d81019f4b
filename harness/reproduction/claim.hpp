#pragma once

#include <optional>
#include <string>

#include <ocbench/options.hpp>

namespace ocbench {

enum class Finding { reproduced, erratum, not_reproduced };

/// One thing that a paper prints, as reference/papers/PAPER.json states it (reference/README.md).
struct Claim {
  std::string paper;
  std::string place; ///< "Table 9, cycle 3"
  std::string problem;
  std::string solver;
  std::string quantity; ///< what is measured, in words that the paper's Experiments know
  Values at;            ///< where or how: {"cycle": 3}, {"nodes": 1000}

  /// Absent where the paper states a formula or a ranking, and no number.
  std::optional<double> printed;
  double tolerance = 0;
  /// How the measured value must stand to the printed (or corrected) one, within the tolerance.
  Comparison comparison = Comparison::equal;
  Finding finding = Finding::reproduced;
  std::optional<double> corrected; ///< of an erratum
  /// The weaker claim of a `not-reproduced` finding: the measured value lies between these.
  std::optional<double> at_least;
  std::optional<double> at_most;
  std::string reason;
};

struct CheckedClaim {
  Claim claim;
  std::optional<double> measured;
  bool passed = false;
  std::string error; ///< why nothing could be measured
};

} // namespace ocbench
