#include "referee/linear_solve.hpp"

#include <algorithm>
#include <cmath>

namespace ocbench::referee {

void factorise(Matrix& matrix, std::vector<int>& pivots) {
  const int size = matrix.rows();
  for (int k = 0; k < size; ++k) {
    pivots[k] = k;
    for (int i = k + 1; i < size; ++i) {
      if (std::abs(matrix[i][k]) > std::abs(matrix[pivots[k]][k])) {
        pivots[k] = i;
      }
    }
    if (pivots[k] != k) {
      std::swap_ranges(matrix[k] + k, matrix[k] + size, matrix[pivots[k]] + k);
    }
    for (int i = k + 1; i < size; ++i) {
      const double factor = matrix[i][k] /= matrix[k][k];
      for (int j = k + 1; factor != 0 && j < size; ++j) {
        matrix[i][j] -= factor * matrix[k][j];
      }
    }
  }
}

void solve_factorised(const Matrix& matrix, const std::vector<int>& pivots, double* values) {
  const int size = matrix.rows();
  for (int k = 0; k < size; ++k) {
    std::swap(values[k], values[pivots[k]]);
    for (int i = k + 1; i < size; ++i) {
      values[i] -= matrix[i][k] * values[k];
    }
  }
  for (int i = size - 1; i >= 0; --i) {
    for (int j = i + 1; j < size; ++j) {
      values[i] -= matrix[i][j] * values[j];
    }
    values[i] /= matrix[i][i];
  }
}

} // namespace ocbench::referee
