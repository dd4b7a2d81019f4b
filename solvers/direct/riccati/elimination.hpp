#pragma once

#include <ocbench/problem.hpp>

/// One step of a Cholesky factorisation that runs from the last variable to the first, and of the
/// solve that goes with it. They are always inlined, so that a kernel's sizes and instruction set
/// reach them.
namespace ocbench::riccati {

using Out = double* __restrict;
using In = const double* __restrict;

[[gnu::always_inline]] inline void add_multiple(Out target, double factor, In source, int count) {
  for (int j = 0; j < count; ++j) {
    target[j] += factor * source[j];
  }
}

/// Eliminates variable j of a lower triangle by those before it. Its row of the factor has the
/// multipliers, and then the inverse of the pivot. False if the pivot is not positive.
[[gnu::always_inline]] inline bool eliminate(int j, Out matrix, int stride, Out factor) {
  const double pivot = matrix[j * stride + j];
  const double inverse = 1 / pivot;
  for (int i = 0; i < j; ++i) {
    factor[i] = matrix[j * stride + i] * inverse;
  }
  factor[j] = inverse;
#pragma GCC unroll 12
  for (int i = 0; i < j; ++i) {
    add_multiple(matrix + i * stride, -matrix[j * stride + i], factor, i + 1);
  }
  return pivot > 0 && pivot < infinity;
}

/// Carries variable j's slope over to those before it, and returns its step if they stay put.
[[gnu::always_inline]] inline double pass_back(int j, In factor, Out slopes) {
  const double slope = slopes[j];
  add_multiple(slopes, -slope, factor, j);
  return -slope * factor[j];
}

} // namespace ocbench::riccati
