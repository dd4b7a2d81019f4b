// In place and in plain loops: the sweeps call these once a node, on matrices of a few rows, where
// Eigen's run-time sizes take two to five times as long (tools/benchmarks/cholesky_benchmark.cpp).
#include <cmath>

#include "numerics/dense.hpp"

namespace ocbench {

bool cholesky_factorise(double* matrix, int size) {
  for (int i = 0; i < size; ++i) {
    double* row = matrix + i * size;
    for (int j = 0; j < i; ++j) {
      row[j] = (row[j] - dot(row, matrix + j * size, j)) / matrix[j * size + j];
    }
    const double pivot = row[i] - dot(row, row, i);
    if (!(pivot > 0) || std::isinf(pivot)) {
      return false;
    }
    row[i] = std::sqrt(pivot);
  }
  return true;
}

void cholesky_solve(const double* factor, int size, double* right, int columns) {
  const auto divide_row = [&](int i) {
    for (int column = 0; column < columns; ++column) {
      right[i * columns + column] /= factor[i * size + i];
    }
  };
  for (int i = 0; i < size; ++i) {
    for (int j = 0; j < i; ++j) {
      add_scaled(right + i * columns, -factor[i * size + j], right + j * columns, columns);
    }
    divide_row(i);
  }
  for (int i = size - 1; i >= 0; --i) {
    for (int j = i + 1; j < size; ++j) {
      add_scaled(right + i * columns, -factor[j * size + i], right + j * columns, columns);
    }
    divide_row(i);
  }
}

} // namespace ocbench
