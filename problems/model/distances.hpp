#pragma once

#include <vector>

#include <ocbench/trajectory.hpp>

#include "expression/function.hpp"

/// The distance that matters for each quantity of a problem: how far it has to move, or does move.
/// A distance changes with the quantity's units, and not with its origin. Wherever the problem's
/// own values give one, it comes from them, so that an answer cannot choose it.
namespace ocbench {

struct VariableDistances {
  double size = 0;     ///< the largest magnitude along the path
  double end_size = 0; ///< the larger magnitude of the `initial` and `final` values
  double ends = 0;     ///< for a miss of those values
  double lower = 0;    ///< for a step beyond each bound
  double upper = 0;
  double motion = 0; ///< how far it moves along the path
};

/// Here a distance of 0 says that none is known.
struct Distances {
  std::vector<VariableDistances> variables; ///< states, controls, parameters
  Vector path;                              ///< of each relation
  Vector terminal;
  double cost = 0;
  double stated_cost = 0; ///< the part of it that comes from stated end values
};

class DistanceFinder {
public:
  /// The problem must outlive it.
  explicit DistanceFinder(const Problem& problem);

  /// `path` gives every state and control at every row.
  Distances operator()(const Trajectory& path);

private:
  const Problem& problem_;
  Function stage_;        ///< the rates, the running cost and the path relations' gaps
  Function terminal_;     ///< the terminal cost and the terminal relations' gaps
  Function running_cost_; ///< alone, since it is needed at every row
  std::vector<bool> path_uses_controls_;
};

} // namespace ocbench
