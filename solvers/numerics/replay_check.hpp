#pragma once

#include <algorithm>

#include <ocbench/model.hpp>
#include <ocbench/trajectory.hpp>

#include "expression/function.hpp"
#include "model/error_scales.hpp"

namespace ocbench {

/// The size of each column: its variable's scale, or its largest magnitude if that is more.
template <typename Variables>
Vector column_sizes(const Variables& variables, const Matrix& values) {
  Vector sizes;
  for (const Variable& variable : variables) {
    sizes.push_back(variable.scale);
  }
  for (int row = 0; row < values.rows(); ++row) {
    for (int i = 0; i < values.columns(); ++i) {
      sizes[i] = std::max({sizes[i], values[row][i], -values[row][i]});
    }
  }
  return sizes;
}

/// A solver's own estimate of what its answer is worth, from integrating the controls again with
/// shorter fixed steps. It divides errors as the referee does and cuts an unstable horizon much as
/// the referee does, but shares no integrator with it.
class ReplayCheck {
public:
  struct Estimate {
    double cost = 0;
    double cost_divisor = 1;
    /// The largest error of each sort, over its divisor; infinite if the replay was not finite.
    double state_error = 0; ///< of the returned states from the replayed ones
    double equality_error = 0;
    double inequality_error = 0;
    std::string worst_inequality;

    /// A method that divides errors by sizes alone meets the referee's measure if it multiplies its
    /// tolerance by these factors, which are at most 1. The second covers only the constraints that
    /// use up more than half of the tolerance.
    double cost_tightening = 1;
    double constraint_tightening = 1;

    double constraint_error() const {
      return std::max({state_error, equality_error, inequality_error});
    }
  };

  /// The problem must outlive it.
  explicit ReplayCheck(const Problem& problem);

  /// The divisors depend on the tolerance only where it is very loose or near round-off.
  Estimate operator()(const Trajectory& answer, double tolerance = 1e-6);

private:
  class Findings;

  std::vector<int> restart_rows(const Trajectory& answer, const ErrorScales& scales);
  Trajectory replay(const Trajectory& answer, Findings& findings);
  void check_variables(const Trajectory& replay, Findings& findings) const;
  void check_relations(const Trajectory& replay, bool terminal, Findings& findings);

  const Problem& problem_;
  Model model_;
  ErrorScaler scaler_;
  Function path_sides_;
  Function terminal_sides_;
};

} // namespace ocbench
