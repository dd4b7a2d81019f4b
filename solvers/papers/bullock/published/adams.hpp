#pragma once

#include <algorithm>

#include "numerics/dense.hpp"
#include "numerics/runge_kutta.hpp"

namespace ocbench::bullock {

/// The report's integrator (VI.D, and ADDUMS in appendix B): three Runge-Kutta steps, then the
/// fourth-order Adams predictor and corrector. Coefficients are stored at the nodes alone, so a
/// Runge-Kutta stage half way along takes the mean of the rates asked for at the two nodes.
class Adams {
public:
  explicit Adams(int size)
      : size_(size), starter_(size), slopes_(4, size), predicted_(size), slope_(size) {}

  /// Carries `values` from node `from` to node `to`, in either direction, by steps of length
  /// `spacing`. `rates(node, midway, values, out)` gives the derivative. `visit(node, values)`
  /// follows the rates at each node that is reached, the first too, and stops the run by returning
  /// false. The result says whether the run got to its end.
  template <typename Rates, typename Visit>
  bool integrate(int from, int to, double spacing, double* values, Rates&& rates, Visit&& visit) {
    const int direction = to >= from ? 1 : -1;
    for (int node = from, taken = 0;; node += direction, ++taken) {
      rates(node, false, values, slope(taken));
      if (!visit(node, values)) {
        return false;
      }
      if (node == to) {
        return true;
      }
      if (taken < 3) {
        start(node, node + direction, direction * spacing, slope(taken), values, rates);
      } else {
        predict_and_correct(node + direction, taken, direction * spacing, values, rates);
      }
    }
  }

private:
  double* slope(int taken) { return slopes_[taken % 4]; }

  template <typename Rates>
  void start(int node, int next, double step, const double* first, double* values, Rates& rates) {
    const auto stage = [&](int half_steps, const double* at, double* out) {
      if (half_steps == 0) {
        std::copy_n(first, size_, out);
      } else if (half_steps == 2) {
        rates(next, false, at, out);
      } else {
        rates(node, true, at, out);
        rates(next, true, at, slope_.data());
        for (int i = 0; i < size_; ++i) {
          out[i] = 0.5 * (out[i] + slope_[i]);
        }
      }
    };
    starter_.advance(stage, step, values, values);
  }

  template <typename Rates>
  void predict_and_correct(int next, int taken, double step, double* values, Rates& rates) {
    const double* a = slope(taken);
    const double* b = slope(taken - 1);
    const double* c = slope(taken - 2);
    const double* d = slope(taken - 3);
    for (int i = 0; i < size_; ++i) {
      predicted_[i] = values[i] + step / 24 * (55 * a[i] - 59 * b[i] + 37 * c[i] - 9 * d[i]);
    }
    rates(next, false, predicted_.data(), slope_.data());
    for (int i = 0; i < size_; ++i) {
      values[i] += step / 24 * (9 * slope_[i] + 19 * a[i] - 5 * b[i] + c[i]);
    }
  }

  int size_;
  RungeKutta starter_;
  Matrix slopes_; ///< at the last four nodes, in a ring
  Vector predicted_;
  Vector slope_;
};

} // namespace ocbench::bullock
