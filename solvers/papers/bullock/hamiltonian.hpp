#pragma once

#include <algorithm>

#include "papers/bullock/plant.hpp"

namespace ocbench::bullock {

/// The rates and H = L + costate' f at one point, with their derivatives.
class Hamiltonian {
public:
  explicit Hamiltonian(Plant& plant)
      : model_(plant.model()), n_(plant.states()), m_(plant.controls()), weights_(n_ + 1, 1),
        values_(n_ + 1), gradient_(n_ + m_), jacobian_(n_ + 1, n_ + m_),
        hessian_(n_ + m_, n_ + m_) {}

  void first_order(const Point& point, const double* costate) {
    std::copy_n(costate, n_, weights_.data());
    model_.stage_jacobian(point, values_.data(), jacobian_.data());
    set_product(gradient_.data(), view(weights_).transposed(), view(jacobian_));
  }
  void second_order(const Point& point, const double* costate) {
    first_order(point, costate);
    model_.stage_hessian(point, weights_.data(), hessian_.data());
  }

  double value() const {
    double sum = 0;
    add_product(&sum, view(weights_).transposed(), view(values_));
    return sum;
  }
  View f() const { return view(values_.data(), n_); }
  View fx() const { return view(jacobian_).block(0, 0, n_, n_); }
  View fu() const { return view(jacobian_).block(0, n_, n_, m_); }
  /// The gradients are columns.
  View hx() const { return view(gradient_.data(), n_); }
  View hu() const { return view(gradient_.data() + n_, m_); }
  View hxx() const { return view(hessian_).block(0, 0, n_, n_); }
  View hxu() const { return view(hessian_).block(0, n_, n_, m_); }
  View huu() const { return view(hessian_).block(n_, n_, m_, m_); }

private:
  Model& model_;
  int n_;
  int m_;
  Vector weights_;
  Vector values_;
  Vector gradient_;
  Matrix jacobian_;
  Matrix hessian_;
};

inline Point point_at(const Path& path, int row) {
  return {path.times[row], path.states[row], path.controls[row]};
}

} // namespace ocbench::bullock
