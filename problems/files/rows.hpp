#pragma once

#include <string>
#include <string_view>

#include <ocbench/trajectory.hpp>

#include "files/columns.hpp"

namespace ocbench {

/// A trajectory file's numbers as they are printed, before they are fitted to the horizon.
struct Rows {
  struct End {
    int line = 0;
    double time_rounding = 0;
  };

  Trajectory trajectory; ///< of one row at least, with times that never decrease
  End first;
  End last;
  Vector parameter_rounding;
};

/// Under `Hold::constant` the last row's controls may be NaN. Throws InputError.
Rows read_rows(const Problem& problem, std::string_view text, const std::string& origin, Hold hold);

} // namespace ocbench
