#pragma once

#include <cstddef>
#include <vector>

namespace ocbench {

using Vector = std::vector<double>;

/// A dense matrix stored row by row. `m[i]` points at row i, so an entry is `m[i][j]`.
class Matrix {
public:
  Matrix() = default;
  Matrix(int rows, int columns, double value = 0);

  int rows() const { return rows_; }
  int columns() const { return columns_; }
  std::size_t size() const { return entries_.size(); }
  bool empty() const { return entries_.empty(); }

  double* operator[](int row) { return entries_.data() + offset(row); }
  const double* operator[](int row) const { return entries_.data() + offset(row); }
  double* data() { return entries_.data(); }
  const double* data() const { return entries_.data(); }
  auto begin() { return entries_.begin(); }
  auto end() { return entries_.end(); }
  auto begin() const { return entries_.begin(); }
  auto end() const { return entries_.end(); }

  void fill(double value) { entries_.assign(entries_.size(), value); }

  /// Adds `columns()` values, which must not lie inside this matrix, as a new last row.
  void append_row(const double* values) {
    entries_.insert(entries_.end(), values, values + columns_);
    ++rows_;
  }

  bool operator==(const Matrix&) const = default;

private:
  std::size_t offset(int row) const {
    return static_cast<std::size_t>(row) * static_cast<std::size_t>(columns_);
  }

  int rows_ = 0;
  int columns_ = 0;
  Vector entries_;
};

} // namespace ocbench
