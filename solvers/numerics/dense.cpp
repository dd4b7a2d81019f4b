#include "numerics/dense.hpp"

#include <cmath>

#include <Eigen/Eigenvalues>
#include <Eigen/LU>
#include <Eigen/QR>

namespace ocbench {
namespace {

using RowMatrix = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;

Eigen::MatrixXd to_eigen(const Matrix& matrix) {
  return Eigen::Map<const RowMatrix>(matrix.data(), matrix.rows(), matrix.columns());
}

Matrix from_eigen(const Eigen::MatrixXd& matrix) {
  Matrix result(static_cast<int>(matrix.rows()), static_cast<int>(matrix.cols()));
  Eigen::Map<RowMatrix>(result.data(), matrix.rows(), matrix.cols()) = matrix;
  return result;
}

} // namespace

double max_norm(const double* values, std::size_t size) {
  double largest = 0;
  for (std::size_t i = 0; i < size; ++i) {
    if (std::isnan(values[i])) {
      return values[i];
    }
    largest = std::max(largest, std::abs(values[i]));
  }
  return largest;
}

Matrix identity(int size) {
  Matrix result(size, size);
  for (int i = 0; i < size; ++i) {
    result[i][i] = 1;
  }
  return result;
}

struct LuFactor::Storage {
  int size;
  Eigen::FullPivLU<Eigen::MatrixXd> lu;
  Vector work;
  int rank = 0;
};

LuFactor::LuFactor(int size)
    : storage_(std::make_unique<Storage>(Storage{size, {size, size}, Vector(size)})) {}
LuFactor::LuFactor(LuFactor&&) noexcept = default;
LuFactor& LuFactor::operator=(LuFactor&&) noexcept = default;
LuFactor::~LuFactor() = default;

bool LuFactor::factorise(const double* matrix) {
  const int size = storage_->size;
  storage_->rank = 0;
  if (size > 0 && std::isfinite(max_norm(matrix, static_cast<std::size_t>(size) * size))) {
    storage_->lu.compute(Eigen::Map<const RowMatrix>(matrix, size, size));
    storage_->rank = static_cast<int>(storage_->lu.rank());
  }
  return storage_->rank == size;
}

// Eigen's own solve would allocate its work space.
void LuFactor::solve(double* right, int columns) {
  const int size = storage_->size;
  const int rank = storage_->rank;
  if (rank == 0) {
    std::fill_n(right, size * columns, 0.0);
    return;
  }
  const auto& factors = storage_->lu.matrixLU();
  const auto& row_order = storage_->lu.permutationP().indices();
  const auto& column_order = storage_->lu.permutationQ().indices();
  Vector& work = storage_->work;
  for (int column = 0; column < columns; ++column) {
    for (int i = 0; i < size; ++i) {
      work[row_order[i]] = right[i * columns + column];
    }
    // Column by column, as the factors are stored, so that no subtraction waits for the last.
    for (int j = 0; j < rank; ++j) {
      add_scaled(work.data() + j + 1, -work[j], &factors(j, j) + 1, rank - j - 1);
    }
    for (int j = rank - 1; j >= 0; --j) {
      work[j] /= factors(j, j);
      add_scaled(work.data(), -work[j], &factors(0, j), j);
    }
    for (int i = 0; i < size; ++i) {
      right[column_order[i] * columns + column] = i < rank ? work[i] : 0;
    }
  }
}

double LuFactor::determinant() const {
  if (storage_->rank == 0) {
    return storage_->size == 0 ? 1 : 0;
  }
  return storage_->lu.determinant();
}

Vector least_squares(const Matrix& a, const Vector& b) {
  Vector x(a.columns());
  if (!a.empty()) {
    const Eigen::CompleteOrthogonalDecomposition<Eigen::MatrixXd> factors(to_eigen(a));
    const Eigen::MatrixXd right = Eigen::Map<const Eigen::MatrixXd>(b.data(), a.rows(), 1);
    const Eigen::MatrixXd solution = factors.solve(right);
    std::copy_n(solution.data(), x.size(), x.begin());
  }
  return x;
}

Matrix null_space(const Matrix& a) {
  if (a.empty()) {
    return identity(a.columns());
  }
  const Eigen::MatrixXd transposed = to_eigen(a).transpose();
  const Eigen::ColPivHouseholderQR<Eigen::MatrixXd> factors(transposed);
  const Eigen::MatrixXd basis = factors.householderQ();
  return from_eigen(basis.rightCols(a.columns() - factors.rank()));
}

Spectrum symmetric_spectrum(const Matrix& matrix) {
  if (matrix.empty()) {
    return {};
  }
  const Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> solver(to_eigen(matrix));
  const double* values = solver.eigenvalues().data();
  return {Vector(values, values + matrix.rows()), from_eigen(solver.eigenvectors().transpose())};
}

} // namespace ocbench
