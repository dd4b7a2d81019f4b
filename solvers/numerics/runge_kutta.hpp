#pragma once

#include <ocbench/matrix.hpp>

namespace ocbench {

/// The classical fourth-order step, for systems of one size.
class RungeKutta {
public:
  explicit RungeKutta(int size) : size_(size), work_(3, size) {}

  /// Advances `from` by `step`, which may be negative, into `to`, which may be the same array.
  /// `rates(half_steps, y, out)` gives the derivative 0, 1 or 2 half steps along.
  template <typename Rates>
  void advance(Rates&& rates, double step, const double* from, double* to) {
    double* slope = work_[0];
    double* sum = work_[1];
    double* trial = work_[2];
    rates(0, from, sum);
    for (int i = 0; i < size_; ++i) {
      trial[i] = from[i] + 0.5 * step * sum[i];
    }
    for (const double reach : {0.5 * step, step}) {
      rates(1, static_cast<const double*>(trial), slope);
      for (int i = 0; i < size_; ++i) {
        sum[i] += 2 * slope[i];
        trial[i] = from[i] + reach * slope[i];
      }
    }
    rates(2, static_cast<const double*>(trial), slope);
    for (int i = 0; i < size_; ++i) {
      to[i] = from[i] + step / 6 * (sum[i] + slope[i]);
    }
  }

private:
  int size_;
  Matrix work_;
};

} // namespace ocbench
