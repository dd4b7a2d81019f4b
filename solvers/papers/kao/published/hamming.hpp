#pragma once

#include <algorithm>

#include "numerics/runge_kutta.hpp"

namespace ocbench::kao {

/// Hamming's modified predictor-corrector method, which section 6 names, over [0, 1] in equal
/// steps. It needs the rates at the nodes only. As in Ralston, "Numerical Integration Methods for
/// the Solution of Ordinary Differential Equations", three Runge-Kutta steps start it, and are then
/// refined by interpolation formulas.
class Hamming {
public:
  Hamming(int size, int steps)
      : size_(size), steps_(steps), step_(1.0 / steps), starter_(size), values_(steps + 1, size),
        rates_(steps + 1, size), work_(3, size) {}

  /// The caller sets row 0, and `integrate` fills in the others.
  Matrix& values() { return values_; }

  /// `rates(node, y, out)` gives the derivative at a node.
  template <typename Rates>
  void integrate(Rates&& rates) {
    start(rates);
    if (steps_ < starting_steps) {
      return;
    }
    for (int pass = 0; pass < refinements; ++pass) {
      refine_start(rates);
    }
    std::fill_n(work_[2], size_, 0.0);
    for (int node = starting_steps; node < steps_; ++node) {
      advance(rates, node);
    }
  }

private:
  static constexpr int starting_steps = 3;
  /// Each pass gains an order in the step. After three, more change no digit of the paper's tables.
  static constexpr int refinements = 3;

  /// Between two nodes, the starter takes the mean of the rates at both.
  template <typename Rates>
  void start(Rates& rates) {
    rates(0, values_[0], rates_[0]);
    for (int node = 0; node < std::min(steps_, starting_steps); ++node) {
      const auto within_step = [&](int half_steps, const double* at, double* out) {
        rates(node + half_steps / 2, at, out);
        if (half_steps == 1) {
          rates(node + 1, at, work_[0]);
          for (int i = 0; i < size_; ++i) {
            out[i] = 0.5 * (out[i] + work_[0][i]);
          }
        }
      };
      starter_.advance(within_step, step_, values_[node], values_[node + 1]);
      rates(node + 1, values_[node + 1], rates_[node + 1]);
    }
  }

  /// Integrates the cubic through the first four rates, from node 0 to each of the next three.
  template <typename Rates>
  void refine_start(Rates& rates) {
    constexpr double weights[starting_steps][4] = {{9, 19, -5, 1}, {8, 32, 8, 0}, {9, 27, 27, 9}};
    for (int node = 1; node <= starting_steps; ++node) {
      const double* weight = weights[node - 1];
      for (int i = 0; i < size_; ++i) {
        values_[node][i] =
            values_[0][i] + step_ / 24 *
                                (weight[0] * rates_[0][i] + weight[1] * rates_[1][i] +
                                 weight[2] * rates_[2][i] + weight[3] * rates_[3][i]);
      }
      rates(node, values_[node], rates_[node]);
    }
  }

  /// From node n to the next: predicts, modifies by the last step's error, corrects, and takes the
  /// estimated error out of the corrector.
  template <typename Rates>
  void advance(Rates& rates, int n) {
    double* predicted = work_[0];
    double* modified = work_[1];
    double* difference = work_[2]; // of the predictor from the corrector
    for (int i = 0; i < size_; ++i) {
      predicted[i] = values_[n - 3][i] +
                     4 * step_ / 3 * (2 * rates_[n][i] - rates_[n - 1][i] + 2 * rates_[n - 2][i]);
      modified[i] = predicted[i] - 112.0 / 121 * difference[i];
    }
    rates(n + 1, modified, rates_[n + 1]);
    for (int i = 0; i < size_; ++i) {
      const double corrected =
          (9 * values_[n][i] - values_[n - 2][i] +
           3 * step_ * (rates_[n + 1][i] + 2 * rates_[n][i] - rates_[n - 1][i])) /
          8;
      difference[i] = predicted[i] - corrected;
      values_[n + 1][i] = corrected + 9.0 / 121 * difference[i];
    }
    rates(n + 1, values_[n + 1], rates_[n + 1]);
  }

  int size_;
  int steps_;
  double step_;
  RungeKutta starter_;
  Matrix values_;
  Matrix rates_;
  Matrix work_;
};

} // namespace ocbench::kao
