#pragma once

#include <functional>

#include <ocbench/solution.hpp>

#include "reproduction/claim.hpp"
#include "reproduction/figure.hpp"

namespace ocbench::bullock {

/// The report's run of a claim's solver on its problem, changed as its `at` says.
using ReportRun = std::function<const Solution&(const Claim&)>;

/// Figures 7.1 to 7.15.
std::vector<Figure> draw_figures(const ReportRun& run);

} // namespace ocbench::bullock
