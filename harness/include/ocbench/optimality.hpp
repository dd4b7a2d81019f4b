#pragma once

#include <optional>
#include <string>
#include <string_view>

#include <ocbench/trajectory.hpp>

namespace ocbench {

/// docs/optimality.md gives the grounds for each.
enum class Optimality { global, local, improvable, unknown };

std::string_view to_text(Optimality optimality);

/// What can be said of a feasible answer without knowing the true optimum. Costs are in the
/// problem's own sense.
struct OptimalityFindings {
  std::optional<Optimality> optimality; ///< absent if the answer is infeasible or was not checked
  std::optional<double> cost_bound;     ///< no feasible answer beats it
  std::optional<double> gap;            ///< the gain still promised, on the scale of `cost_error`
  std::optional<double> better_cost;
  std::optional<double> costate_error;
  std::string note;
  Trajectory better; ///< if the answer is improvable; results files do not hold it
};

} // namespace ocbench
