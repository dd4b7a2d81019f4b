#include "papers/edge_powers/published/control_space.hpp"

#include <algorithm>

#include "numerics/dense.hpp"

namespace ocbench::edge_powers {
namespace {

/// The diagonal of the Gram matrix of the hat functions, in sixths of an interval. The entries
/// beside it are 1.
double gram_diagonal(const Component& control, int entry) {
  return entry == control.start || entry == control.end() - 1 ? 2 : 4;
}

} // namespace

ControlSpace::ControlSpace(const Problem& problem, const Vector& times, const Vector& units)
    : horizon_(times.back() - times.front()),
      interval_(horizon_ / static_cast<double>(times.size() - 1)) {
  const auto add = [&](const Variable& variable, int length) {
    const double unit = units.empty() ? 1 : units[components_.size()];
    const int start = static_cast<int>(weights_.size());
    components_.push_back({start, length, variable.lower, variable.upper, unit});
    weights_.resize(start + length, (length > 1 ? interval_ : horizon_) / (unit * unit));
    if (length > 1) {
      weights_[start] /= 2;
      weights_.back() /= 2;
    }
  };
  for (const Variable& control : problem.controls) {
    add(control, static_cast<int>(times.size()));
  }
  for (const Variable& parameter : problem.parameters) {
    add(parameter, 1);
  }
  saturation_.assign(weights_.size(), 1);
  inverse_pivots_.assign(weights_.size(), 0);
}

Vector ControlSpace::element(const Trajectory& trajectory) const {
  Vector result;
  for (int j = 0; j < trajectory.controls.columns(); ++j) {
    for (int node = 0; node < trajectory.rows(); ++node) {
      result.push_back(trajectory.controls[node][j]);
    }
  }
  result.insert(result.end(), trajectory.parameters.begin(), trajectory.parameters.end());
  truncated_step(result, 0, Vector(result.size()), result);
  return result;
}

void ControlSpace::write(const Vector& element, Trajectory& trajectory) const {
  auto entry = element.begin();
  for (int j = 0; j < trajectory.controls.columns(); ++j) {
    for (int node = 0; node < trajectory.rows(); ++node) {
      trajectory.controls[node][j] = *entry++;
    }
  }
  std::copy(entry, element.end(), trajectory.parameters.begin());
}

double ControlSpace::size_in_units(const Vector& element) const {
  double size = 0;
  for (const Component& part : components_) {
    size = std::max(size, max_norm(&element[part.start], part.length) / part.unit);
  }
  return size;
}

void ControlSpace::truncated_step(const Vector& from, double step, const Vector& direction,
                                  Vector& to) const {
  for (const Component part : components_) {
    for (int i = part.start; i < part.end(); ++i) {
      to[i] = std::min(std::max(from[i] + step * direction[i], part.lower), part.upper);
    }
  }
}

void ControlSpace::drop_blocked(const Vector& from, Vector& direction) const {
  for (const Component part : components_) {
    for (int i = part.start; i < part.end(); ++i) {
      if (direction[i] < 0 ? from[i] <= part.lower : from[i] >= part.upper) {
        direction[i] = 0;
      }
    }
  }
}

void ControlSpace::saturate(const Vector& point) {
  for (const Component part : components_) {
    double inverse_pivot = 0;
    for (int i = part.start; i < part.end(); ++i) {
      const bool saturated = point[i] <= part.lower || point[i] >= part.upper;
      saturation_[i] = saturated ? 0 : 1;
      inverse_pivot = saturated ? 0 : 1 / (gram_diagonal(part, i) - inverse_pivot);
      inverse_pivots_[i] = inverse_pivot;
    }
  }
}

void ControlSpace::mask(Vector& element) const {
  for (std::size_t i = 0; i < element.size(); ++i) {
    element[i] *= saturation_[i];
  }
}

void ControlSpace::interior_gradient(const Component& control, const Vector& derivative,
                                     Vector& result) const {
  const double factor = 6 * control.unit * control.unit / interval_;
  double carried = 0;
  for (int i = control.start; i < control.end(); ++i) {
    carried = (factor * derivative[i] - carried) * inverse_pivots_[i];
    result[i] = carried;
  }
  for (int i = control.end() - 2; i >= control.start; --i) {
    carried = result[i] - inverse_pivots_[i] * carried;
    result[i] = carried;
  }
}

void ControlSpace::gradient(const Vector& derivative, Vector& result) const {
  for (const Component& part : components_) {
    if (part.is_control()) {
      interior_gradient(part, derivative, result);
    }
    for (int i = part.start; i < part.end(); ++i) {
      if (saturation_[i] == 0 || !part.is_control()) {
        result[i] = derivative[i] / weights_[i];
      }
    }
  }
}

void ControlSpace::weigh(const Vector& element, Vector& result) const {
  const auto interior = [&](int i) { return saturation_[i] * element[i]; };
  for (const Component part : components_) {
    const int first = part.start;
    const int last = part.end() - 1;
    if (!part.is_control()) {
      result[first] = weights_[first] * interior(first);
      continue;
    }
    const double sixth = interval_ / (6 * part.unit * part.unit);
    result[first] = sixth * saturation_[first] * (2 * element[first] + interior(first + 1));
    for (int i = first + 1; i < last; ++i) {
      result[i] = sixth * saturation_[i] * (interior(i - 1) + 4 * element[i] + interior(i + 1));
    }
    result[last] = sixth * saturation_[last] * (interior(last - 1) + 2 * element[last]);
  }
}

double sum_of_products(const double* a, const double* b, int size) {
  double sums[4] = {};
  const int whole = size - size % 4;
  for (int i = 0; i < whole; i += 4) {
    for (int lane = 0; lane < 4; ++lane) {
      sums[lane] += a[i + lane] * b[i + lane];
    }
  }
  for (int i = whole; i < size; ++i) {
    sums[0] += a[i] * b[i];
  }
  return (sums[0] + sums[1]) + (sums[2] + sums[3]);
}

} // namespace ocbench::edge_powers
