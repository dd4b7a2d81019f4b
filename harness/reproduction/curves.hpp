#pragma once

#include <ocbench/solution.hpp>

#include "reproduction/figure.hpp"

/// Curves from the parts of a solution.
namespace ocbench {

inline Vector column_of(const Matrix& matrix, int column) {
  Vector values(matrix.rows());
  for (int row = 0; row < matrix.rows(); ++row) {
    values[row] = matrix[row][column];
  }
  return values;
}

/// Each column against the times, named by the stem and its number from 1: "x1", "x2".
inline std::vector<Curve> column_curves(const std::string& stem, const Vector& times,
                                        const Matrix& values) {
  std::vector<Curve> curves;
  curves.reserve(values.columns());
  for (int i = 0; i < values.columns(); ++i) {
    curves.push_back({stem + std::to_string(i + 1), times, column_of(values, i)});
  }
  return curves;
}

inline Curve control_curve(std::string name, const Trajectory& trajectory,
                           CurveStyle style = CurveStyle::line) {
  return {std::move(name), trajectory.times, column_of(trajectory.controls, 0), style};
}

/// The cost less `least` against the iteration, from `first_cost` at iteration 0.
inline Curve cost_curve(std::string name, const Solution& solution, double first_cost, double least,
                        CurveStyle style = CurveStyle::line) {
  Curve curve{std::move(name), {0}, {first_cost - least}, style};
  for (const Iterate& iterate : solution.history) {
    curve.x.push_back(static_cast<double>(iterate.iteration));
    curve.y.push_back(iterate.cost - least);
  }
  return curve;
}

} // namespace ocbench
