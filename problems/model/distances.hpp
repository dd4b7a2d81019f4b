#pragma once

#include <span>
#include <vector>

#include "expression/function.hpp"
#include "model/normal_form.hpp"

/// The distance that matters for each quantity of a problem: how far it has to move, or does move.
/// A distance changes with the quantity's units, and not with its origin. Wherever the problem's
/// own values give one, it comes from them, so that an answer cannot choose it.
namespace ocbench {

struct VariableDistances {
  double size = 0;     ///< the largest magnitude along the path
  double end_size = 0; ///< the largest magnitude of the `initial` and `final` values
  double ends = 0;     ///< for a miss of those values
  double lower = 0;    ///< for a step beyond each bound
  double upper = 0;
  double motion = 0; ///< how far it moves along the path
};

/// Here a distance of 0 says that none is known.
struct Distances {
  struct Phase {
    std::vector<VariableDistances> variables; ///< states, controls, parameters
    Vector path;                              ///< of each relation
    Vector terminal;
  };
  std::vector<Phase> phases;
  Vector initial;
  std::vector<Vector> inner;
  double cost = 0;
  double stated_cost = 0; ///< the part of it that comes from stated end values
};

class DistanceFinder {
public:
  /// The form must outlive it.
  explicit DistanceFinder(const NormalForm& form);

  /// There is a path for each phase, which gives every state and control at every row.
  Distances operator()(std::span<const Trajectory> paths);

private:
  struct Functions {
    Function stage;        ///< the rates, the running cost, the path's gaps, the measured values
    Function running_cost; ///< alone, since it is needed at every row
  };

  const NormalForm& form_;
  std::vector<Functions> functions_;
};

} // namespace ocbench
