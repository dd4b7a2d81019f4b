#pragma once

#include <vector>

#include "expression/function.hpp"

namespace ocbench::transcription {

/// The place of an entry in a sparse matrix.
struct Place {
  int row = 0;
  int column = 0;
};

/// A share of the cost and some constraint rows that recur along the mesh, compiled once.
///
/// Both functions read the variables, the time, the step length, the cost's weight in the
/// Lagrangian, a multiplier for each row, and any data that differ from place to place.
struct Block {
  Block() = default;
  Block(const std::vector<Symbol>& variables, const Expression& cost,
        const std::vector<Expression>& constraints, int data_count = 0);

  /// The step length and the data, for use in the expressions.
  static Expression step();
  static Expression datum(int index);

  int columns = 0;
  int rows = 0;
  /// The cost, the rows, and the gradient of the Lagrangian.
  Function values;
  /// The entries of `jacobian`, then those of `hessian`, then a zero.
  Function derivatives;
  std::vector<Place> jacobian; ///< of the rows, sorted by row and then column
  std::vector<Place> hessian;  ///< of the Lagrangian: its lower triangle
  /// For every place in the rows, and in the lower triangle, its output: the zero if it has none.
  std::vector<int> jacobian_outputs;
  std::vector<int> hessian_outputs;
  std::vector<int> row_starts; ///< where each row begins in `jacobian`, and where the last ends
};

} // namespace ocbench::transcription
