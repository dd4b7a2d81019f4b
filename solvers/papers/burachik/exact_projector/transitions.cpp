#include "papers/burachik/exact_projector/transitions.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "numerics/dense.hpp"
#include "numerics/runge_kutta.hpp"

namespace ocbench::burachik {
namespace {

Matrix dynamics_at(const LinearQuadratic& model, double time) {
  Matrix rows(model.states, model.dynamics_columns());
  model.dynamics(&time, rows.data());
  return rows;
}

/// The square part of `left`, times `right`.
Matrix square_times(const Matrix& left, const Matrix& right) {
  Matrix product(right.rows(), right.columns());
  for (int i = 0; i < right.rows(); ++i) {
    for (int j = 0; j < right.rows(); ++j) {
      add_scaled(product[i], left[i][j], right[j], right.columns());
    }
  }
  return product;
}

/// About the largest eigenvalue of step * A, as the eighth root of the size of its eighth power.
/// Unlike a norm, that hardly depends on the states' units.
double spectral_radius(const Matrix& dynamics, double step) {
  const int n = dynamics.rows();
  Matrix power(n, n);
  for (int i = 0; i < n; ++i) {
    add_scaled(power[i], step, dynamics[i], n);
  }
  for (int squaring = 0; squaring < 3; ++squaring) {
    power = square_times(power, power);
  }
  return std::pow(n * max_norm(power), 0.125);
}

/// The derivative of a transition, at the fraction `along` of its interval.
void transition_rates(const LinearQuadratic& model, const Matrix& dynamics, double along,
                      const double* current, double* rates) {
  const int n = model.states;
  const int m = model.controls;
  const int columns = n + 2 * m + 1;
  for (int i = 0; i < n; ++i) {
    double* row = rates + i * columns;
    std::fill_n(row, n, 0.0);
    for (int j = 0; j < m; ++j) {
      row[n + j] = (1 - along) * dynamics[i][n + j];
      row[n + m + j] = along * dynamics[i][n + j];
    }
    row[columns - 1] = dynamics[i][n + m];
    for (int j = 0; j < n; ++j) {
      if (dynamics[i][j] != 0) {
        add_scaled(row, dynamics[i][j], current + j * columns, columns);
      }
    }
  }
}

Matrix runge_kutta_transition(const LinearQuadratic& model, double start, double span, int pieces) {
  Matrix result = identity_transition(model);
  Matrix dynamics(model.states, model.dynamics_columns());
  RungeKutta stepper(static_cast<int>(result.size()));
  double sampled = -1;
  for (int piece = 0; piece < pieces; ++piece) {
    const auto rates = [&](int half_steps, const double* current, double* out) {
      const double along = (piece + 0.5 * half_steps) / pieces;
      if (along != sampled) {
        const double time = std::min(start + along * span, model.final_time);
        model.dynamics(&time, dynamics.data());
        sampled = along;
      }
      transition_rates(model, dynamics, along, current, out);
    };
    stepper.advance(rates, span / pieces, result.data(), result.data());
  }
  return result;
}

/// The transition of constant dynamics over twice the time. The control in the middle is the mean
/// of those at the ends.
Matrix doubled(const LinearQuadratic& model, const Matrix& half) {
  const int n = model.states;
  const int m = model.controls;
  Matrix whole = square_times(half, half);
  for (int i = 0; i < n; ++i) {
    for (int j = n; j < n + m; ++j) {
      const double middle = (whole[i][j + m] + half[i][j]) / 2;
      whole[i][j] += middle;
      whole[i][j + m] = half[i][j + m] + middle;
    }
    whole[i][n + 2 * m] += half[i][n + 2 * m];
  }
  return whole;
}

Matrix accurate_transition(const LinearQuadratic& model, double start, double step) {
  const double radius = spectral_radius(dynamics_at(model, start + step / 2), step);
  if (!std::isfinite(radius)) {
    return {model.states, identity_transition(model).columns(),
            std::numeric_limits<double>::quiet_NaN()};
  }
  if (model.dynamics_vary) {
    // Beyond a few time constants the fast modes have died, and the steps need only be stable.
    const double pieces = std::max(std::clamp(16 * radius, 2.0, 64.0), std::min(radius / 2, 1e4));
    return runge_kutta_transition(model, start, step, static_cast<int>(std::ceil(pieces)));
  }
  const int halvings = static_cast<int>(std::ceil(std::log2(std::max(1024 * radius, 16.0))));
  Matrix result = runge_kutta_transition(model, start, std::ldexp(step, -halvings), 1);
  for (int i = 0; i < halvings; ++i) {
    result = doubled(model, result);
  }
  return result;
}

Matrix trapezoidal_transition(const LinearQuadratic& model, double start, double end) {
  const int n = model.states;
  const int size = static_cast<int>(identity_transition(model).size());
  const Matrix last = dynamics_at(model, end);
  const Matrix nothing(1, size);
  Matrix result = identity_transition(model);
  Vector first_rates(size);
  Vector last_rates(size);
  transition_rates(model, dynamics_at(model, start), 0, result.data(), first_rates.data());
  transition_rates(model, last, 1, nothing.data(), last_rates.data());
  const double half_step = (end - start) / 2;
  add_scaled(result.data(), half_step, first_rates.data(), size);
  add_scaled(result.data(), half_step, last_rates.data(), size);
  Matrix implicit = identity(n);
  for (int i = 0; i < n; ++i) {
    add_scaled(implicit[i], -half_step, last[i], n);
  }
  LuFactor factor(n);
  factor.factorise(implicit.data());
  factor.solve(result.data(), result.columns());
  return result;
}

} // namespace

Matrix identity_transition(const LinearQuadratic& model) {
  Matrix rows(model.states, model.states + 2 * model.controls + 1);
  for (int i = 0; i < model.states; ++i) {
    rows[i][i] = 1;
  }
  return rows;
}

Matrix transition(const DiscreteProblem& problem, int interval, Integration integration) {
  const double start = problem.times[interval];
  return integration == Integration::accurate
             ? accurate_transition(problem.model, start, problem.step)
             : trapezoidal_transition(problem.model, start, problem.times[interval + 1]);
}

} // namespace ocbench::burachik
