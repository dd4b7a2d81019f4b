#pragma once

#include "direct/riccati/recursion.hpp"
#include "numerics/packs.hpp"

namespace ocbench::riccati {

/// J' diag(weights) J for an interval's rows from some first one on: entry by entry if they are
/// sparse, and otherwise as one dense product.
class WeightedRows {
public:
  WeightedRows(const Part& part, int first_row)
      : part_(part), block_(*part.block), first_row_(first_row),
        groups_(packs::padded(block_.columns) / packs::width) {
    std::size_t entries = 0;
    for (int row = first_row; row < block_.rows; ++row) {
      const std::size_t count = block_.row_starts[row + 1] - block_.row_starts[row];
      entries += count * (count + 1) / 2;
      for (int entry = block_.row_starts[row]; entry < block_.row_starts[row + 1]; ++entry) {
        std::vector<int>& rows = groups_[block_.jacobian[entry].column / packs::width];
        if (rows.empty() || rows.back() != row - first_row) {
          rows.push_back(row - first_row);
        }
      }
    }
    // A block of four by four takes about as long as one entry for each row, and two more.
    std::size_t blocks = 2 * (block_.row_starts.back() - block_.row_starts[first_row]);
    for (std::size_t group = 0; group < groups_.size(); ++group) {
      blocks += (group + 1) * (groups_[group].size() + 2);
    }
    if (blocks < entries) {
      dense_ = Matrix(2 * (block_.rows - first_row), packs::padded(block_.columns));
    }
  }

  /// Writes to a lower triangle, in which only the `places` are of use afterwards.
  void write(int interval, const double* weights, packs::Window matrix,
             const std::vector<int>& places) {
    if (dense_.empty()) {
      for (const int place : places) {
        matrix.data[place] = 0;
      }
      add_rows(part_, interval, first_row_, weights, matrix.data, static_cast<int>(matrix.stride));
      return;
    }
    const packs::Window plain{dense_[0], dense_.columns()};
    const packs::Window weighted{dense_[dense_.rows() / 2], dense_.columns()};
    const double* slopes = part_.derivatives[interval];
    for (int row = first_row_; row < block_.rows; ++row) {
      const double weight = weights[part_.row(row, interval)];
      for (int entry = block_.row_starts[row]; entry < block_.row_starts[row + 1]; ++entry) {
        const int column = block_.jacobian[entry].column;
        plain[row - first_row_][column] = slopes[entry];
        weighted[row - first_row_][column] = weight * slopes[entry];
      }
    }
    for (int row = 0; row < block_.columns; row += packs::width) {
      packs::multiply(matrix, weighted, row, plain, row + packs::width,
                      groups_[row / packs::width]);
    }
  }

private:
  const Part& part_;
  const transcription::Block& block_;
  int first_row_;
  std::vector<std::vector<int>>
      groups_;   ///< for each four columns, the rows that have entries there
  Matrix dense_; ///< J, and then its weighted copy
};

} // namespace ocbench::riccati
