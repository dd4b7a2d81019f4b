#pragma once

#include <ocbench/solver.hpp>

#include "papers/burachik/metric.hpp"
#include "papers/burachik/settings.hpp"

namespace ocbench::burachik {

/// What one mesh leaves for the next.
struct Legacy {
  std::optional<Metric> metric;
  std::optional<Estimate> estimate;
  bool used_finish = false;
};

/// Solves the discrete problem on `steps` equal intervals, starting from the legacy and renewing
/// it.
Solution solve_on_mesh(const LinearQuadratic& model, const Settings& settings, int steps,
                       double tolerance, Progress& progress, Legacy& legacy);

} // namespace ocbench::burachik
