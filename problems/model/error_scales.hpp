#pragma once

#include <algorithm>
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

/// Works out the divisors for paths of one problem. Beyond one evaluation of the running cost at
/// each row, its work does not grow with the rows.
class ErrorScaler {
public:
  /// The problem must outlive it.
  explicit ErrorScaler(const Problem& problem) : problem_(problem), distances_(problem) {}

  /// `path` gives every state and control at every row.
  ErrorScales operator()(const Trajectory& path, double tolerance);

private:
  const Problem& problem_;
  DistanceFinder distances_;
};

} // namespace ocbench
