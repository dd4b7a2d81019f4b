#pragma once

#include <algorithm>
#include <array>

/// Compiles a function a second time for AVX2, and leaves the choice to the loader. Both give the
/// same bits, since neither reorders or fuses operations. The second macro is for a file that is
/// allowed to fuse them.
#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__) &&                            \
    !defined(__SANITIZE_ADDRESS__) && !defined(__SANITIZE_THREAD__)
#define OCBENCH_ALSO_AVX2 [[gnu::target_clones("avx2", "default")]]
#define OCBENCH_ALSO_FMA [[gnu::target_clones("fma", "default")]]
#else
#define OCBENCH_ALSO_AVX2
#define OCBENCH_ALSO_FMA
#endif

/// Sums and maxima over the nodes, kept in several lanes. A compiler may not reorder one running
/// sum, so it could neither vectorise it nor overlap its additions. `term(i)` may also write
/// to arrays at i.
namespace ocbench {

/// Enough to fill two AVX2 registers. More would leave short sums to the scalar loop at the end.
inline constexpr long reduction_lanes = 8;

template <typename Term>
[[gnu::always_inline]] inline double sum_over(int count, Term term) {
  std::array<double, reduction_lanes> partial = {};
  const long whole = count - count % reduction_lanes;
  for (long k = 0; k < whole; k += reduction_lanes) {
    for (long lane = 0; lane < reduction_lanes; ++lane) {
      partial[lane] += term(k + lane);
    }
  }
  double sum = 0;
  for (long k = whole; k < count; ++k) {
    sum += term(k);
  }
  for (const double value : partial) {
    sum += value;
  }
  return sum;
}

/// At least zero. It passes over a NaN.
template <typename Term>
[[gnu::always_inline]] inline double max_over(int count, Term term) {
  std::array<double, reduction_lanes> partial = {};
  const long whole = count - count % reduction_lanes;
  for (long k = 0; k < whole; k += reduction_lanes) {
// Unrolled before it is vectorised, this would be left as separate scalars.
#pragma GCC unroll 4
    for (long lane = 0; lane < reduction_lanes; ++lane) {
      const double value = term(k + lane);
      partial[lane] = value > partial[lane] ? value : partial[lane];
    }
  }
  double largest = 0;
  for (long k = whole; k < count; ++k) {
    largest = std::max(largest, term(k));
  }
  for (const double value : partial) {
    largest = std::max(largest, value);
  }
  return largest;
}

/// std::clamp without its branches.
inline double clip(double value, double lower, double upper) {
  return std::min(std::max(value, lower), upper);
}

} // namespace ocbench
