#pragma once

#include <ocbench/problem.hpp>

#include "records/json.hpp"

namespace ocbench {

/// A problem's mathematics, with constants resolved and nothing that tells which problem it is.
Json::Members problem_members(const Problem& problem);

} // namespace ocbench
