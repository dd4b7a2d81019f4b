#pragma once

#include <algorithm>

#include <ocbench/model.hpp>
#include <ocbench/trajectory.hpp>

#include "expression/function.hpp"

namespace ocbench {

/// The size against which each column's errors count: its scale or its largest value.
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
/// shorter fixed steps. It scales errors, and cuts an unstable horizon, much as the referee does,
/// and shares no code with it.
class ReplayCheck {
public:
  struct Estimate {
    double cost = 0;
    /// The largest error of each sort; infinite if the replay was not finite.
    double state_error = 0; ///< of the returned states from the replayed ones
    double equality_error = 0;
    double inequality_error = 0;
    std::string worst_inequality;

    double constraint_error() const {
      return std::max({state_error, equality_error, inequality_error});
    }
  };

  explicit ReplayCheck(const Problem& problem);

  Estimate operator()(const Trajectory& answer);

private:
  std::vector<int> restart_rows(const Trajectory& answer, const Vector& sizes);
  void check_variables(const Trajectory& replay, Estimate& estimate) const;
  void check_relations(const Trajectory& replay, bool terminal, Estimate& estimate);

  const Problem& problem_;
  Model model_;
  Function path_sides_;
  Function terminal_sides_;
};

} // namespace ocbench
