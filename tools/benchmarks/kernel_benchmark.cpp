// The product A'B that takes most of the Riccati recursion's time on many states, as a share of the
// processor's peak arithmetic and against Eigen's. On x86-64 both are compiled for AVX2 with fused
// multiply-adds. `band` is how far from the diagonal A has entries.

#include <chrono>
#include <numeric>

#include <Eigen/Core>
#include <benchmark/benchmark.h>

#include "numerics/packs.hpp"

namespace ocbench {
namespace {

/// The least of many timings, in seconds.
template <typename Work>
double best_time(int calls, const Work& work) {
  double best = 1;
  for (int trial = 0; trial < 200; ++trial) {
    const auto start = std::chrono::steady_clock::now();
    for (int call = 0; call < calls; ++call) {
      work();
      benchmark::ClobberMemory();
    }
    const std::chrono::duration<double> taken = std::chrono::steady_clock::now() - start;
    best = std::min(best, taken.count() / calls);
  }
  return best;
}

/// Operations a second, in independent chains of multiply-adds that touch no memory.
double peak_rate() {
  constexpr int chains = 12;
  constexpr int length = 20'000;
  double values[chains * packs::width];
  std::iota(std::begin(values), std::end(values), 0.0);
  benchmark::DoNotOptimize(values);
  const double seconds = best_time(1, [&] {
    packs::Pack sums[chains];
#pragma GCC unroll 12
    for (int i = 0; i < chains; ++i) {
      sums[i] = packs::load(values + i * packs::width);
    }
    for (int step = 0; step < length; ++step) {
#pragma GCC unroll 12
      for (packs::Pack& sum : sums) {
        sum = sum * 0.999 + 0.001;
      }
    }
#pragma GCC unroll 12
    for (int i = 0; i < chains; ++i) {
      packs::store(values + i * packs::width, sums[i]);
    }
  });
  return 2.0 * packs::width * chains * length / seconds;
}

void product(benchmark::State& state) {
  using Dense = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;
  const int size = static_cast<int>(state.range(0));
  const int band = static_cast<int>(state.range(1));
  Dense a = Dense::Random(size, size);
  Dense b = Dense::Random(size, size);
  Dense ours(size, size);
  Dense theirs(size, size);
  std::vector<std::vector<int>> shared(size / packs::width);
  double operations = 0;
  for (int k = 0; k < size; ++k) {
    for (int column = 0; column < size; column += packs::width) {
      if (std::abs(k - column) <= band) {
        shared[column / packs::width].push_back(k);
        operations += 2.0 * packs::width * size;
      } else {
        a.block(k, column, 1, packs::width).setZero();
      }
    }
  }
  const int calls = 1 + 500'000 / (size * size * size);
  for ([[maybe_unused]] auto pass : state) {
    const double own = best_time(calls, [&] {
      for (int row = 0; row < size; row += packs::width) {
        packs::multiply({ours.data(), size}, {a.data(), size}, row, {b.data(), size}, size,
                        shared[row / packs::width]);
      }
    });
    const double eigen = best_time(calls, [&] { theirs.noalias() = a.transpose() * b; });
    const double peak = peak_rate();
    state.counters = {{"peak_gflops", peak / 1e9},
                      {"share_of_peak", operations / own / peak},
                      {"eigen_over_ours", eigen / own}};
  }
  if (!ours.isApprox(theirs)) {
    state.SkipWithError("the products differ");
  }
}

BENCHMARK(product)
    ->ArgNames({"size", "band"})
    ->ArgsProduct({{8, 16, 32, 64, 128}, {128}})
    ->Args({128, 14})
    ->Iterations(1);

} // namespace
} // namespace ocbench
