#pragma once

#include <algorithm>
#include <cmath>
#include <numeric>

#include "direct/riccati/recursion.hpp"
#include "direct/riccati/stage_pattern.hpp"
#include "numerics/packs.hpp"

namespace ocbench::riccati {

/// Sparse LU factors of F, one set in each of a number of slots. The defects' Jacobian is [A -F],
/// in the reduced and the exact variables; F is the identity on an interval of no length.
///
/// The elimination stays within a band that `banded_order` makes narrow, so a chain of states
/// costs in proportion to its length. Only the factors' non-zero entries are stored.
class DefectFactors {
public:
  DefectFactors(const MeshedSegment& segment, const StageSizes& sizes)
      : size_(sizes.exact), order_(banded_order(segment.form.interval, sizes)),
        inverse_scales_(size_), firsts_(size_, size_), ends_(size_), bottoms_(size_), rows_(size_),
        last_ends_(size_), counts_(size_), matrix_(size_, size_), multipliers_(size_, size_),
        multiplied_(size_ * size_), values_(segment.steps(), size_ * size_),
        indices_(new int[segment.steps() * indices_per_slot()]) {
    std::vector<int> positions(size_);
    for (int i = 0; i < size_; ++i) {
      positions[order_[i]] = i;
      inverse_scales_[i] = 1 / segment.scales.variables[order_[i] % sizes.states];
      packs::clear(matrix_[i], size_);
    }
    const transcription::Block& block = segment.form.interval;
    for (int entry = 0; entry < block.row_starts[size_]; ++entry) {
      if (const auto [defect, variable] = block.jacobian[entry]; variable >= sizes.reduced) {
        const int row = positions[defect];
        const int column = positions[variable - sizes.reduced];
        entries_.push_back({entry, row * matrix_.stride() + column});
        firsts_[row] = std::min(firsts_[row], column);
        ends_[row] = std::max(ends_[row], column + 1);
      }
    }
    for (int row = 0; row < size_; ++row) {
      firsts_[row] = std::min(firsts_[row], row);
      std::fill(bottoms_.begin() + firsts_[row], bottoms_.end(), row + 1);
    }
  }

  /// From an interval's derivatives. False if F is singular or not finite.
  bool factorise(int slot, const double* derivatives) {
    double* matrix = matrix_[0];
    for (const auto [from, to] : entries_) {
      matrix[to] = -derivatives[from];
    }
    for (int row = 0; row < size_; ++row) {
      rows_[row] = row;
      last_ends_[row] = ends_[row];
      counts_[row] = 0;
    }
    double* inverses = values_[slot];
    double checksum = 0;
    for (int column = 0; column < size_; ++column) {
      if (std::abs(matrix_[rows_[column]][column]) < 0.5) {
        choose_pivot(column);
      }
      inverses[column] = 1 / matrix_[rows_[column]][column];
      checksum += inverses[column];
      eliminate_below(column, inverses[column]);
    }
    compress(slot);
    return std::isfinite(checksum);
  }

  /// solution = F^-1 right, for right-hand sides of `columns` columns.
  void solve(int slot, packs::Window right, packs::Window solution, int columns) const {
    const Slot own = at(slot);
    const auto substitute = [&](int list, const double* start, double* target, double scale) {
      const int first = own.starts[list];
      packs::combine(
          target, start, columns, own.starts[list + 1] - first,
          [&](int l) {
            return packs::Term{own.values[first + l], solution[own.columns[first + l]]};
          },
          scale);
    };
    for (int pass = 0; pass < 2 * size_; ++pass) {
      const bool lower = pass < size_;
      const int i = lower ? pass : 2 * size_ - 1 - pass;
      double* target = solution[order_[i]];
      substitute(2 * i + (lower ? 0 : 1), lower ? right[own.defects[i]] : target, target,
                 lower ? 1 : own.inverses[i]);
    }
  }

  /// The same for one column, whose entries are `stride` apart.
  void solve(int slot, const double* right, std::ptrdiff_t stride, double* solution) const {
    const Slot own = at(slot);
    const auto substitute = [&](int list, double sum) {
      for (int l = own.starts[list]; l < own.starts[list + 1]; ++l) {
        sum += own.values[l] * solution[own.columns[l]];
      }
      return sum;
    };
    for (int i = 0; i < size_; ++i) {
      solution[order_[i]] = substitute(2 * i, right[own.defects[i] * stride]);
    }
    for (int i = size_ - 1; i >= 0; --i) {
      solution[order_[i]] = substitute(2 * i + 1, solution[order_[i]]) * own.inverses[i];
    }
  }

  /// With the transpose of F. It overwrites `right`, and the solution's entries are `stride` apart.
  void solve_transposed(int slot, double* right, double* solution, std::ptrdiff_t stride) const {
    const Slot own = at(slot);
    const auto spread = [&](int list, double value) {
      for (int l = own.starts[list + 1] - 1; l >= own.starts[list]; --l) {
        right[own.columns[l]] += own.values[l] * value;
      }
    };
    for (int i = 0; i < size_; ++i) {
      spread(2 * i + 1, right[order_[i]] *= own.inverses[i]);
    }
    for (int i = size_ - 1; i >= 0; --i) {
      spread(2 * i, solution[own.defects[i] * stride] = right[order_[i]]);
    }
  }

private:
  /// Step i of the elimination solves `defects[i]` for the variable `order_[i]`. Its negated
  /// entries in L are list 2i, and those in U are list 2i + 1; each ends with the one nearest the
  /// diagonal, whose variable a substitution knows last.
  struct Slot {
    double* inverses; ///< of the pivots
    double* values;
    int* defects;
    int* starts;
    int* columns;
  };

  std::ptrdiff_t indices_per_slot() const { return size_ * (size_ + 2) + 1; }

  Slot at(int slot) const {
    int* indices = indices_.get() + slot * indices_per_slot();
    return {values_[slot], values_[slot] + size_, indices, indices + size_,
            indices + 3 * size_ + 1};
  }

  /// Brings up the best pivot, in the states' own scales.
  void choose_pivot(int column) {
    const auto merit = [&](int row) {
      return std::abs(matrix_[row][column]) * inverse_scales_[row];
    };
    int best = column;
    for (int i = column + 1; i < bottoms_[column]; ++i) {
      best = merit(rows_[i]) > merit(rows_[best]) ? i : best;
    }
    std::swap(rows_[best], rows_[column]);
  }

  // What this leaves in the columns up to the pivot's is never read.
  void eliminate_below(int column, double inverse) {
    const int first = (column + 1) / packs::width * packs::width;
    const int end = last_ends_[rows_[column]];
    const double* pivot_row = matrix_[rows_[column]];
    for (int i = column + 1; i < bottoms_[column]; ++i) {
      const int row = rows_[i];
      if (const double entry = matrix_[row][column]; entry != 0) {
        const double multiplier = -entry * inverse;
        multipliers_[row][counts_[row]] = multiplier;
        multiplied_[row * size_ + counts_[row]++] = order_[column];
        packs::add(matrix_[row] + first, multiplier, pivot_row + first, end - first);
        last_ends_[row] = std::max(last_ends_[row], end);
      }
    }
  }

  /// Moves the factors to a slot, and leaves the matrix clear.
  void compress(int slot) {
    const Slot own = at(slot);
    int count = 0;
    for (int i = 0; i < size_; ++i) {
      const int row = rows_[i];
      own.defects[i] = order_[row];
      own.starts[2 * i] = count;
      for (int l = 0; l < counts_[row]; ++l, ++count) {
        own.values[count] = multipliers_[row][l];
        own.columns[count] = multiplied_[row * size_ + l];
      }
      own.starts[2 * i + 1] = count;
      for (int column = last_ends_[row] - 1; column > i; --column) {
        own.values[count] = -matrix_[row][column];
        own.columns[count] = order_[column];
        count += matrix_[row][column] != 0 ? 1 : 0;
      }
      const int first = firsts_[row] / packs::width * packs::width;
      packs::clear(matrix_[row] + first, last_ends_[row] - first);
    }
    own.starts[2 * size_] = count;
  }

  int size_;
  std::vector<int> order_;
  // The rest count rows and columns in that order.
  Vector inverse_scales_;
  std::vector<StagePattern::Move> entries_; ///< from the derivatives to the matrix
  std::vector<int> firsts_;                 ///< each row's first column, and the end of its last
  std::vector<int> ends_;
  std::vector<int> bottoms_; ///< for each column, the end of the rows that may have an entry there

  // For one factorisation.
  std::vector<int> rows_;      ///< as the pivots have rearranged them
  std::vector<int> last_ends_; ///< with what the elimination has filled in
  std::vector<int> counts_;    ///< of each row's multipliers
  packs::Rows matrix_;
  packs::Rows multipliers_;
  std::vector<int> multiplied_; ///< the variable of each

  packs::Rows values_;
  std::unique_ptr<int[]> indices_;
};

} // namespace ocbench::riccati
