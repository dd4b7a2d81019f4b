#include "files/collocation_points.hpp"

#include <array>
#include <cmath>
#include <mutex>
#include <numbers>

namespace ocbench {
namespace {

/// Newton's step towards a zero of the Jacobi polynomial P_n^(a,b), from its three-term recurrence
/// and the formula for its derivative (Abramowitz and Stegun, 22.7.1 and 22.8.1).
double jacobi_newton_step(int n, double a, double b, double x) {
  double before = 1;
  double value = (a - b + (a + b + 2) * x) / 2;
  for (int k = 2; k <= n; ++k) {
    const double c = 2 * k + a + b;
    const double next = ((c - 1) * (c * (c - 2) * x + a * a - b * b) * value -
                         2 * (k + a - 1) * (k + b - 1) * c * before) /
                        (2 * k * (k + a + b) * (c - 2));
    before = value;
    value = next;
  }
  const double c = 2 * n + a + b;
  return -value * c * (1 - x * x) / (n * (a - b - c * x) * value + 2 * (n + a) * (n + b) * before);
}

/// The inner points are the zeros of the Jacobi polynomial whose weight vanishes at those ends that
/// are points themselves.
Vector jacobi_zeros(const Scheme& scheme, int count) {
  const double a = scheme.has_end ? 1 : 0;
  const double b = scheme.has_start ? 1 : 0;
  Vector points(count);
  for (int k = 1; k <= count; ++k) {
    // The asymptotic place of the zero is close enough for Newton's method at every degree.
    double x = std::cos(std::numbers::pi * (k + a / 2 - 0.25) / (count + (a + b + 1) / 2));
    for (double step = 1; std::abs(step) > 1e-11;) {
      step = jacobi_newton_step(count, a, b, x);
      x += step;
    }
    points[count - k] = (1 + x) / 2;
  }
  return points;
}

} // namespace

const Vector& inner_points(const Scheme& scheme, int count) {
  struct Entry {
    std::once_flag computed;
    Vector points;
  };
  static std::array<std::array<Entry, most_collocation_points + 1>, 4> known;
  Entry& entry = known[(scheme.has_start ? 2 : 0) + (scheme.has_end ? 1 : 0)].at(count);
  std::call_once(entry.computed, [&] { entry.points = jacobi_zeros(scheme, count); });
  return entry.points;
}

} // namespace ocbench
