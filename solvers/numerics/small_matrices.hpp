#pragma once

#include "numerics/dense.hpp"

/// Products of small matrices in storage that the caller owns. They are inlined and allocate
/// nothing, since the solvers call them once for each node. dense.hpp has the factorisations.
namespace ocbench {

/// A window on part of a matrix, or on its transpose, so that products read as formulas do.
struct View {
  const double* data = nullptr;
  int rows = 0;
  int columns = 0;
  int row_stride = 0;
  int column_stride = 1;

  double operator()(int row, int column) const {
    return data[row * row_stride + column * column_stride];
  }
  View transposed() const { return {data, columns, rows, column_stride, row_stride}; }
  View block(int row, int column, int height, int width) const {
    return {data + row * row_stride + column * column_stride, height, width, row_stride,
            column_stride};
  }
};

inline View view(const double* data, int rows, int columns = 1) {
  return {data, rows, columns, columns, 1};
}
inline View view(const Matrix& matrix) {
  return view(matrix.data(), matrix.rows(), matrix.columns());
}
inline View view(const Vector& column) {
  return view(column.data(), static_cast<int>(column.size()));
}

/// out = factor * a, stored row by row.
inline void assign(double* out, View a, double factor = 1) {
  for (int i = 0; i < a.rows; ++i) {
    for (int j = 0; j < a.columns; ++j) {
      *out++ = factor * a(i, j);
    }
  }
}

/// out += factor * a * b, stored row by row. Zeros of `a` cost nothing.
inline void add_product(double* out, View a, View b, double factor = 1) {
  for (int i = 0; i < a.rows; ++i, out += b.columns) {
    for (int k = 0; k < a.columns; ++k) {
      const double entry = factor * a(i, k);
      if (entry != 0) {
        for (int j = 0; j < b.columns; ++j) {
          out[j] += entry * b(k, j);
        }
      }
    }
  }
}

/// out = factor * a * b.
inline void set_product(double* out, View a, View b, double factor = 1) {
  for (int i = 0; i < a.rows * b.columns; ++i) {
    out[i] = 0;
  }
  add_product(out, a, b, factor);
}

/// Removes the asymmetry that round-off leaves, which a Riccati recursion can amplify.
inline void symmetrise(Matrix& matrix) {
  for (int i = 0; i < matrix.rows(); ++i) {
    for (int j = 0; j < i; ++j) {
      matrix[i][j] = matrix[j][i] = 0.5 * (matrix[i][j] + matrix[j][i]);
    }
  }
}

} // namespace ocbench
