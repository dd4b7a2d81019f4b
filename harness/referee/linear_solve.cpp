#include "referee/linear_solve.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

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

namespace {

/// Solves with the transpose of the factor's first `size` rows.
void substitute_back(const Matrix& factor, int size, double* values) {
  for (int i = size - 1; i >= 0; --i) {
    for (int j = i + 1; j < size; ++j) {
      values[i] -= factor[j][i] * values[j];
    }
    values[i] /= factor[i][i];
  }
}

} // namespace

bool factorise_definite(Matrix& matrix, Vector* descent) {
  for (int i = 0; i < matrix.rows(); ++i) {
    for (int j = 0; j <= i; ++j) {
      matrix[i][j] -= std::inner_product(matrix[i], matrix[i] + j, matrix[j], 0.0);
      matrix[i][j] = j < i ? matrix[i][j] / matrix[j][j] : std::sqrt(matrix[i][i]);
    }
    if (!(matrix[i][i] > 0)) {
      if (descent != nullptr) {
        descent->assign(matrix.rows(), 0);
        std::copy_n(matrix[i], i, descent->begin());
        substitute_back(matrix, i, descent->data());
        (*descent)[i] = -1;
      }
      return false;
    }
  }
  return true;
}

void solve_definite(const Matrix& factor, double* values) {
  for (int i = 0; i < factor.rows(); ++i) {
    values[i] =
        (values[i] - std::inner_product(factor[i], factor[i] + i, values, 0.0)) / factor[i][i];
  }
  substitute_back(factor, factor.rows(), values);
}

} // namespace ocbench::referee
