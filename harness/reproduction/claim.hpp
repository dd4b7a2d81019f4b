#pragma once

#include <optional>
#include <string>

#include <ocbench/options.hpp>

namespace ocbench {

enum class Finding { reproduced, erratum, not_reproduced };

enum class ClaimKind {
  value,     ///< a printed number
  statement, ///< printed in words
  own,       ///< our check of the method, which the paper does not print
};

/// A difference from the printed number that is no error of the authors.
enum class Caveat {
  none,
  scan_fault, ///< our scan of the paper garbles a digit
  truncated,  ///< the last digit is cut off and not rounded
  bettered,   ///< we reach a better cost, which does not reproduce the printed one
};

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
  std::optional<double> corrected; ///< of an erratum or a scan fault
  /// Where the claim is not reproduced, its check fails if the measured value leaves this range.
  std::optional<double> at_least;
  std::optional<double> at_most;
  std::string reason;

  ClaimKind kind = ClaimKind::value;
  bool repeats = false; ///< an earlier claim checks the same quantity of the same run
  Caveat caveat = Caveat::none;
  /// For a value at round-off level: the size below which the quantity is round-off.
  std::optional<double> round_off;
  /// The last result of a slow claim, which is measured again only on request.
  std::optional<double> last_measured;
};

/// Cells of a paper's table that cannot be claims.
struct UncheckedCells {
  std::string paper;
  std::string place;
  int cells = 0;
  std::string reason;
};

struct CheckedClaim {
  Claim claim;
  std::optional<double> measured;
  bool passed = false;
  std::string error;    ///< why nothing could be measured
  bool on_file = false; ///< `measured` is a slow claim's last result, and was not measured now
  /// False in results that were written before claims had a `kind` and `repeats`.
  bool classified = true;
};

/// The table, figure or section: a place up to its first comma.
inline std::string table_of(const std::string& place) { return place.substr(0, place.find(',')); }

} // namespace ocbench
