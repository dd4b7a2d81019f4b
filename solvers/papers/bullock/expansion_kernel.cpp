#include "papers/bullock/expansion.hpp"

#include <algorithm>
#include <cmath>

#include "numerics/dense.hpp"

namespace ocbench::bullock {

Expansion::Expansion(Plant& plant, int most_steps, bool with_controls)
    : model_(plant.model()), n_(plant.states()), m_(plant.controls()),
      columns_(with_controls ? n_ + 2 * m_ : n_), end_(plant),
      jacobians_(most_steps, (n_ + 1) * columns_), hessians_(most_steps, columns_ * columns_),
      stages_(rk4::stages,
              {0, Vector(n_ + m_), Matrix(n_ + m_, columns_), Matrix(n_ + 1, n_ + m_)}),
      rates_(n_ + 1), rate_sensitivity_(n_ + 1, columns_), weights_(n_ + 1), carried_(n_),
      stage_hessian_(n_ + m_, n_ + m_), product_(n_ + m_, columns_) {
  for (int i = 0; i < rk4::stages && with_controls; ++i) {
    for (int j = 0; j < m_; ++j) {
      stages_[i].sensitivity[n_ + j][n_ + j] = 1 - rk4::nodes[i];
      stages_[i].sensitivity[n_ + j][n_ + m_ + j] = rk4::nodes[i];
    }
  }
}

Point Expansion::point(const Stage& stage) const {
  return {stage.time, stage.point.data(), stage.point.data() + n_};
}

bool Expansion::expand(Path& path) {
  end_.expand(path);
  for (int step = path.steps - 1; step >= 0; --step) {
    differentiate(path, step);
    differentiate_twice(path, step);
  }
  const auto finite = [&](const Matrix& all) {
    return std::isfinite(
        max_norm(all.data(), static_cast<std::size_t>(path.steps) * all.columns()));
  };
  return end_.finite() && finite(jacobians_) && finite(hessians_);
}

void Expansion::track(const Path& path, const Vector& weights) {
  end_.track(weights);
  for (int step = 0; step < path.steps; ++step) {
    differentiate(path, step);
    std::fill_n(jacobians_[step] + n_ * columns_, columns_, 0);
    std::fill_n(hessians_[step], hessians_.columns(), 0);
    for (int i = 0; i < n_; ++i) {
      hessians_[step][i * columns_ + i] = weights[i] / path.steps;
    }
  }
}

void Expansion::differentiate(const Path& path, int step) {
  const double length = path.times[step + 1] - path.times[step];
  double* jacobian = jacobians_[step];
  std::fill_n(jacobian, jacobians_.columns(), 0);
  std::fill(rates_.begin(), rates_.end(), 0);
  rate_sensitivity_.fill(0);
  for (int i = 0; i < rk4::stages; ++i) {
    Stage& stage = stages_[i];
    const double offset = rk4::nodes[i] * length;
    stage.time = (1 - rk4::nodes[i]) * path.times[step] + rk4::nodes[i] * path.times[step + 1];
    assign(stage.sensitivity.data(), view(rate_sensitivity_.data(), 1, n_ * columns_), offset);
    for (int r = 0; r < n_; ++r) {
      stage.point[r] = path.states[step][r] + offset * rates_[r];
      stage.sensitivity[r][r] += 1;
    }
    for (int j = 0; j < m_; ++j) {
      stage.point[n_ + j] =
          (1 - rk4::nodes[i]) * path.controls[step][j] + rk4::nodes[i] * path.controls[step + 1][j];
    }
    model_.stage_jacobian(point(stage), rates_.data(), stage.jacobian.data());
    set_product(rate_sensitivity_.data(), view(stage.jacobian), view(stage.sensitivity));
    add_scaled(jacobian, rk4::weights[i] * length, rate_sensitivity_.data(), jacobians_.columns());
  }
  for (int r = 0; r < n_; ++r) {
    jacobian[r * columns_ + r] += 1;
  }
}

// Backward through the stages, each weighted by the effect of its rates on the Lagrangian.
void Expansion::differentiate_twice(Path& path, int step) {
  const double length = path.times[step + 1] - path.times[step];
  const double* later = path.costates[step + 1];
  double* costate = path.costates[step];
  std::copy_n(later, n_, costate);
  std::fill_n(hessians_[step], hessians_.columns(), 0);
  for (int i = rk4::stages - 1; i >= 0; --i) {
    const Stage& stage = stages_[i];
    assign(weights_.data(), view(later, n_), rk4::weights[i] * length);
    weights_[n_] = rk4::weights[i] * length;
    if (i + 1 < rk4::stages) {
      add_scaled(weights_.data(), rk4::nodes[i + 1] * length, carried_.data(), n_);
    }
    set_product(carried_.data(), view(weights_).transposed(),
                view(stage.jacobian).block(0, 0, n_ + 1, n_));
    add_scaled(costate, 1, carried_.data(), n_);

    model_.stage_hessian(point(stage), weights_.data(), stage_hessian_.data());
    set_product(product_.data(), view(stage_hessian_), view(stage.sensitivity));
    add_product(hessians_[step], view(stage.sensitivity).transposed(), view(product_));
  }
}

} // namespace ocbench::bullock
