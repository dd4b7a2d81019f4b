#pragma once

#include "optimality/first_order.hpp"

/// The second variation on a coarse mesh. Its variables are the changes of the states, the
/// parameters and then the controls, each in units of its distance, and its cost is in the cost's
/// unit. A heavy penalty keeps the active constraints, as Finsler's lemma allows.
namespace ocbench::optimality {

/// A short stretch with a constant change of the controls, or a single time.
struct Stage {
  double start = 0;
  double end = 0;
  std::vector<int> controls; ///< those that may change
  Matrix transition;         ///< states and parameters after, from all the variables before
  Matrix hessian;            ///< of the stage's cost, in all the variables before
};

/// The stages, from the last to the first. The times of the phases stay as they are.
std::vector<Stage> second_variation(const Subject& subject, const FirstOrder& conditions,
                                    int stages_in_horizon);

/// sum += map' * middle * map.
void add_congruence(Matrix& sum, const Matrix& map, const Matrix& middle);
Matrix multiplied(const Matrix& left, const Matrix& right);

} // namespace ocbench::optimality
