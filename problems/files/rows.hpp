#pragma once

#include <string>
#include <string_view>

#include <ocbench/trajectory.hpp>

#include "files/columns.hpp"

namespace ocbench {

/// A trajectory file's numbers as they are printed, before they are fitted to the horizon.
struct Rows {
  Trajectory trajectory;  ///< of one row at least, with times that never decrease
  std::vector<int> lines; ///< of the file, for each row
  /// Half of the last printed digit of each time. Between the ends, only `Hold::collocation` and
  /// problems with phases have it.
  Vector time_rounding;
  Vector parameter_rounding;
  std::vector<std::string> ignored_columns;
};

/// Under `Hold::constant` the last row's controls may be NaN, and under `Hold::collocation` any
/// row's. So may any algebraic variable. Throws InputError.
Rows read_rows(const Problem& problem, std::string_view text, const std::string& origin, Hold hold);

/// Whether two times are one, as the end of an interval and the start of the next are when a
/// program has computed them in different ways.
bool same_but_for_round_off(double time, double other);

} // namespace ocbench
