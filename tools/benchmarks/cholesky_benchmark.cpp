// Why numerics/cholesky.cpp has loops of its own: one factorisation and one solve of the sizes that
// a sweep meets at each node, beside Eigen's with run-time sizes and no allocation.

#include <benchmark/benchmark.h>
#include <eigen3/Eigen/Cholesky>

#include "numerics/dense.hpp"

namespace {

using namespace ocbench;

/// The right-hand side is a gain matrix, with a column for each state.
constexpr int columns = 4;

template <typename Solve>
void time_solves(benchmark::State& state, Solve solve) {
  const int size = static_cast<int>(state.range(0));
  Matrix matrix(size, size, 1);
  for (int i = 0; i < size; ++i) {
    matrix[i][i] += size;
  }
  Matrix factor = matrix;
  Matrix right(size, columns);
  while (state.KeepRunning()) {
    factor = matrix;
    right.fill(1);
    solve(factor.data(), size, right.data());
    benchmark::ClobberMemory();
  }
}

void own(benchmark::State& state) {
  time_solves(state, [](double* matrix, int size, double* right) {
    cholesky_factorise(matrix, size);
    cholesky_solve(matrix, size, right, columns);
  });
}

void eigen(benchmark::State& state) {
  time_solves(state, [](double* matrix, int size, double* right) {
    Eigen::Map<Eigen::MatrixXd> mapped(matrix, size, size);
    Eigen::Map<Eigen::MatrixXd> solution(right, size, columns);
    Eigen::LLT<Eigen::Ref<Eigen::MatrixXd>>(mapped).solveInPlace(solution);
  });
}

BENCHMARK(own)->Arg(1)->Arg(2)->Arg(4)->Arg(8);
BENCHMARK(eigen)->Arg(1)->Arg(2)->Arg(4)->Arg(8);

} // namespace
