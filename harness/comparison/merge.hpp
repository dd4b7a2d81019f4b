#pragma once

#include <string>
#include <vector>

#include "records/results.hpp"

namespace ocbench {

struct Part {
  std::string origin; ///< the path that messages give
  Results results;
};

/// Joins the shards of one run, or whole runs that chose different solvers or problems. Throws
/// InputError for mixed settings, a pair that is there twice, and a pair that is not there.
Results merge(const std::vector<Part>& parts);

} // namespace ocbench
