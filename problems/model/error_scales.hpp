#pragma once

#include <algorithm>
#include <memory>
#include <vector>

#include <ocbench/trajectory.hpp>

#include "model/distances.hpp"

/// What "within the tolerance" means: the number by which each error is divided. The referee judges
/// by these divisors and the solvers aim for them. docs/referee.md states the rule.
namespace ocbench {

/// Keeps a divisor near the distance that matters, whatever the units and the origin.
struct DivisorLimits {
  double least = 0;
  double most = infinity;
  /// The part of a quantity's size below which the divisor would only measure round-off.
  double round_off = 0;
  double distance = 0; ///< what the limits come from; 0 if none is known

  /// The divisor for a quantity of this size, which counts as at least `scale`.
  double operator()(double size, double scale = 1) const {
    const double usual = std::max(scale, size);
    return std::max(std::min(std::max(usual, least), most), std::min(round_off * size, usual));
  }
};

struct VariableDivisors {
  double ends = 1;  ///< of a miss of its `initial` or `final` value
  double lower = 1; ///< of a step beyond each bound
  double upper = 1;
  double motion = 1; ///< of the difference between a returned state and its replay

  /// What the divisors come from: the largest magnitude, and how far it moves or would have to.
  double size = 0;
  double distance = 1;
};

struct ErrorScales {
  std::vector<VariableDivisors> states;
  std::vector<VariableDivisors> controls;
  std::vector<VariableDivisors> parameters;
  /// Each is applied to the larger magnitude of a relation's two sides.
  std::vector<DivisorLimits> path;
  std::vector<DivisorLimits> terminal;

  /// The divisor of an error in a cost whose true value is about `optimum`.
  double cost(double optimum) const;

  double cost_scale = 1;
  DivisorLimits cost_limits;
};

/// The divisors of a problem in its normal form.
struct ChainScales {
  std::vector<ErrorScales> phases; ///< in each, `cost` is that of the whole cost
  std::vector<DivisorLimits> initial;
  std::vector<std::vector<DivisorLimits>> inner; ///< of each inner time's relations
};

/// Works out the divisors for paths of one problem. Beyond one evaluation of the running cost at
/// each row, its work does not grow with the rows. A path gives every state and control at every
/// row.
class ErrorScaler {
public:
  /// For a problem of one phase with nothing that couples times.
  explicit ErrorScaler(const Problem& problem);
  ErrorScales operator()(const Trajectory& path, double tolerance);

  /// The form must outlive it. There is a path for each phase, with the added states.
  explicit ErrorScaler(const NormalForm& form) : form_(form), distances_(form) {}
  ChainScales operator()(std::span<const Trajectory> paths, double tolerance);

private:
  std::unique_ptr<const NormalForm> own_form_;
  const NormalForm& form_;
  DistanceFinder distances_;
};

} // namespace ocbench
