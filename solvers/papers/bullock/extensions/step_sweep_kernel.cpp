#include "papers/bullock/extensions/step_sweep.hpp"

#include <algorithm>
#include <cmath>

#include "numerics/dense.hpp"

namespace ocbench::bullock {

StepSweep::StepSweep(const Plant& plant, int steps)
    : n_(plant.states()), m_(plant.controls()), curvature_(n_ + m_, n_ + m_), slope_(n_ + m_),
      transition_(n_ + m_, n_ + 2 * m_), product_(transition_),
      quadratic_(n_ + 2 * m_, n_ + 2 * m_), linear_(n_ + 2 * m_), pivot_(m_, m_),
      offsets_(steps, m_), gains_(steps, m_ * (n_ + m_)), control_rows_(gains_), next_(n_) {
  for (int j = 0; j < m_; ++j) {
    transition_[n_ + j][n_ + m_ + j] = 1;
  }
}

bool StepSweep::run(const Path& path, const Expansion& expansion, const EndPenalty& penalty,
                    const Vector& weights) {
  penalty.derivatives(path, expansion.end(), curvature_, slope_);
  decrease_ = 0;
  // W weighs the slope of du too, over this length of time. Neighbouring nodes then move together,
  // and do not settle on different turns of a control that is an angle.
  const double smoothing = 0.05 * path.horizon();
  for (int step = path.steps - 1; step >= 0; --step) {
    gather(expansion, step);
    const double half_step = 0.5 * (path.times[step + 1] - path.times[step]);
    for (int j = 0; j < m_; ++j) {
      const int from = n_ + j;
      const int to = from + m_;
      const double on_slope = weights[j] * smoothing * smoothing / (2 * half_step);
      quadratic_[from][from] += half_step * weights[j] + on_slope;
      quadratic_[to][to] += half_step * weights[j] + on_slope;
      quadratic_[from][to] -= on_slope;
      quadratic_[to][from] -= on_slope;
    }
    if (!eliminate(step)) {
      failed_step_ = step;
      return false;
    }
  }
  return true;
}

void StepSweep::gather(const Expansion& expansion, int step) {
  assign(transition_.data(), expansion.transition(step));
  set_product(product_.data(), view(curvature_), view(transition_));
  assign(quadratic_.data(), expansion.hessian(step));
  add_product(quadratic_.data(), view(transition_).transposed(), view(product_));
  std::copy_n(expansion.cost_gradient(step), linear_.size(), linear_.data());
  add_product(linear_.data(), view(slope_).transposed(), view(transition_));
}

bool StepSweep::eliminate(int step) {
  const int size = n_ + m_;
  const View coupling = view(quadratic_).block(size, 0, m_, size);
  assign(pivot_.data(), view(quadratic_).block(size, size, m_, m_));
  if (!cholesky_factorise(pivot_.data(), m_)) {
    return false;
  }
  assign(gains_[step], coupling, -1);
  assign(offsets_[step], view(linear_.data() + size, m_), -1);
  cholesky_solve(pivot_.data(), m_, gains_[step], size);
  cholesky_solve(pivot_.data(), m_, offsets_[step]);
  decrease_ -= 0.5 * dot(linear_.data() + size, offsets_[step], m_);

  assign(curvature_.data(), view(quadratic_).block(0, 0, size, size));
  add_product(curvature_.data(), coupling.transposed(), gain(step));
  symmetrise(curvature_);
  std::copy_n(linear_.data(), size, slope_.data());
  add_product(slope_.data(), view(offsets_[step], 1, m_), coupling);
  std::copy_n(curvature_[n_], m_ * size, control_rows_[step]);
  return std::isfinite(decrease_);
}

void StepSweep::propagate(const Expansion& expansion, int step, double fraction, double* z) {
  assign(z + n_ + m_, view(offset(step), m_), fraction);
  add_product(z + n_ + m_, gain(step), view(z, n_ + m_));
  carry(expansion, step, z);
}

void StepSweep::carry(const Expansion& expansion, int step, double* z) {
  for (int i = 0; i < n_; ++i) {
    next_[i] = dot(expansion.transition(step).block(i, 0, 1, 1).data, z, n_ + 2 * m_);
  }
  std::copy_n(next_.data(), n_, z);
  std::copy_n(z + n_ + m_, m_, z + n_);
}

Matrix StepSweep::failed_pivot() const {
  Matrix pivot(m_, m_);
  assign(pivot.data(), view(quadratic_).block(n_ + m_, n_ + m_, m_, m_));
  return pivot;
}

} // namespace ocbench::bullock
