#pragma once

#include <vector>

#include <ocbench/matrix.hpp>

/// The referee's own linear algebra, since it shares none with the solvers.
namespace ocbench::referee {

/// Gaussian elimination with row exchanges. A singular matrix leaves numbers that are not finite.
void factorise(Matrix& matrix, std::vector<int>& pivots);
void solve_factorised(const Matrix& matrix, const std::vector<int>& pivots, double* values);

} // namespace ocbench::referee
