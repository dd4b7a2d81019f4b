#pragma once

#include <ocbench/solver.hpp>

#include "papers/kao/settings.hpp"

namespace ocbench::kao {

/// The minimization algorithm of section 5 on `*request.steps` intervals. The solution's table
/// "cycles" is the paper's convergence history, as far as its first 200 rows.
Solution minimize(const Problem& problem, const Request& request, const Version& version);

} // namespace ocbench::kao
