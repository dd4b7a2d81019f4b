#pragma once

#include <vector>

#include <ocbench/matrix.hpp>

/// The referee's own linear algebra, since it shares none with the solvers.
namespace ocbench::referee {

/// Gaussian elimination with row exchanges. A singular matrix leaves numbers that are not finite.
void factorise(Matrix& matrix, std::vector<int>& pivots);
void solve_factorised(const Matrix& matrix, const std::vector<int>& pivots, double* values);

/// Overwrites the lower triangle of a symmetric matrix with its Cholesky factor. If the matrix is
/// not positive definite it returns false, and gives `descent` a direction whose curvature is not
/// positive.
bool factorise_definite(Matrix& matrix, Vector* descent = nullptr);
void solve_definite(const Matrix& factor, double* values);

} // namespace ocbench::referee
