#pragma once

#include <vector>

#include <ocbench/matrix.hpp>

namespace ocbench {

/// The tableau of the classical fourth-order Runge-Kutta method. Each stage starts from the step's
/// first state, and moves `nodes[stage]` of the step along the slope of the stage before.
namespace rk4 {

inline constexpr int stages = 4;
inline constexpr int half_steps[stages] = {0, 1, 1, 2};
inline constexpr double nodes[stages] = {0, 0.5, 0.5, 1};
inline constexpr double weights[stages] = {1.0 / 6, 1.0 / 3, 1.0 / 3, 1.0 / 6};

} // namespace rk4

/// That method's step for systems of one size, in numbers or in expressions.
template <typename Number>
class BasicRungeKutta {
public:
  explicit BasicRungeKutta(int size) : size_(size), work_(3 * static_cast<std::size_t>(size)) {}

  /// Advances `from` by `step`, which may be negative, into `to`, which may be the same array.
  /// `rates(half_steps, y, out)` gives the derivative 0, 1 or 2 half steps along.
  template <typename Rates>
  void advance(Rates&& rates, Number step, const Number* from, Number* to) {
    // The slopes are summed in units of the first weight, which makes every factor exact.
    constexpr double weight_divisor = 1 / rk4::weights[0];
    Number* slope = work_.data();
    Number* sum = slope + size_;
    Number* trial = sum + size_;
    rates(rk4::half_steps[0], from, sum);
    for (int i = 0; i < size_; ++i) {
      trial[i] = from[i] + rk4::nodes[1] * step * sum[i];
    }
    for (const int stage : {1, 2}) {
      rates(rk4::half_steps[stage], static_cast<const Number*>(trial), slope);
      const double weight = rk4::weights[stage] * weight_divisor;
      const Number reach = rk4::nodes[stage + 1] * step;
      for (int i = 0; i < size_; ++i) {
        sum[i] = sum[i] + weight * slope[i];
        trial[i] = from[i] + reach * slope[i];
      }
    }
    rates(rk4::half_steps[3], static_cast<const Number*>(trial), slope);
    for (int i = 0; i < size_; ++i) {
      to[i] = from[i] + step / weight_divisor * (sum[i] + slope[i]);
    }
  }

private:
  int size_;
  std::vector<Number> work_;
};

using RungeKutta = BasicRungeKutta<double>;

} // namespace ocbench
