#pragma once

#include <memory>

#include <ocbench/matrix.hpp>

/// Small dense linear algebra. The factorisations are Eigen's, kept to one source file because they
/// are slow to compile. Nothing that writes into an argument allocates.
namespace ocbench {

inline double dot(const double* a, const double* b, int size) {
  double sum = 0;
  for (int i = 0; i < size; ++i) {
    sum += a[i] * b[i];
  }
  return sum;
}

/// y += factor * x.
inline void add_scaled(double* y, double factor, const double* x, int size) {
  for (int i = 0; i < size; ++i) {
    y[i] += factor * x[i];
  }
}

/// The largest magnitude, or NaN if there is one.
double max_norm(const double* values, std::size_t size);
inline double max_norm(const Vector& values) { return max_norm(values.data(), values.size()); }
inline double max_norm(const Matrix& values) { return max_norm(values.data(), values.size()); }

Matrix identity(int size);

/// A factorisation of square matrices of one size, with full pivoting.
class LuFactor {
public:
  explicit LuFactor(int size);
  LuFactor(LuFactor&&) noexcept;
  LuFactor& operator=(LuFactor&&) noexcept;
  ~LuFactor();

  /// Takes a matrix stored row by row. False if it is not finite or is singular to working
  /// precision; for a singular one `solve` still gives a solution where the system has any.
  bool factorise(const double* matrix);
  /// Overwrites a right-hand side of `columns` columns, stored row by row, with the solution.
  void solve(double* right, int columns = 1);
  double determinant() const;

private:
  struct Storage;
  std::unique_ptr<Storage> storage_;
};

/// Overwrites the lower triangle of a symmetric matrix with its Cholesky factor. False if the
/// matrix is not positive definite.
bool cholesky_factorise(double* matrix, int size);
/// Overwrites a right-hand side of `columns` columns, stored row by row, with the solution.
void cholesky_solve(const double* factor, int size, double* right, int columns = 1);

/// The shortest x that minimises |a x - b|.
Vector least_squares(const Matrix& a, const Vector& b);

/// Orthonormal columns that span the null space of `a`.
Matrix null_space(const Matrix& a);

struct Spectrum {
  Vector values;  ///< ascending
  Matrix vectors; ///< one a row
};
Spectrum symmetric_spectrum(const Matrix& matrix);

} // namespace ocbench
