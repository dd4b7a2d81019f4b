#include "direct/riccati/barrier.hpp"

#include <cmath>

#include "numerics/reductions.hpp"

namespace ocbench::riccati {
namespace {

constexpr double one_sided_damping = 1e-4;
constexpr double most_off_centre = 1e10;

/// The least distance from a bound that rounding can still tell from zero.
double resolution(double bound) { return 8e-16 * std::abs(bound); }

} // namespace

Barrier::Barrier(const SlackForm& form) {
  int count = 0;
  for (const Series& series : form.variables) {
    const double damping =
        series.upper - series.lower < infinity ? 0 : one_sided_damping / series.scale;
    for (const auto& [bound, sign] : {std::pair(series.lower, 1.0), {series.upper, -1.0}}) {
      if (!series.fixed() && std::isfinite(bound)) {
        sides_.push_back({series, bound, sign, damping, count});
        count += series.count;
        total_share_ += sum_over(series.count, [&](int i) { return series.shares[i]; });
      }
    }
  }
  for (Vector* array : {&distances_, &inverses_, &multipliers_, &targets_, &steps_}) {
    array->resize(count);
  }
}

void Barrier::push_inside(Vector& variables, double push, int first) const {
  for (const Side& side : sides_) {
    const double room =
        std::max(push * std::min(side.scale, side.upper - side.lower), resolution(side.bound));
    for (int i = 0; side.first >= first && i < side.count; ++i) {
      double& value = variables[side.first + i];
      value = side.sign * (value - side.bound) < room ? side.bound + side.sign * room : value;
    }
  }
}

void Barrier::warm_start(Vector& variables, const Vector& multipliers, double mu, int first) {
  for (const Side& side : sides_) {

    const double most =
        std::min(std::sqrt(mu), 10 * mu) * std::min(side.scale, side.upper - side.lower);
    for (int i = 0; side.first >= first && i < side.count; ++i) {
      double& value = variables[side.first + i];
      const double product = mu * side.shares[i];
      const double multiplier = -side.sign * multipliers[side.first + i];
      const double room = std::max(multiplier * most > product ? product / multiplier : most,
                                   resolution(side.bound));
      value = side.sign * (value - side.bound) < room ? side.bound + side.sign * room : value;
    }
  }
  centre(variables, mu);
  for (const Side& side : sides_) {
    for (int i = 0; i < side.count; ++i) {
      double& multiplier = multipliers_[side.offset + i];
      multiplier = std::max(multiplier, -side.sign * multipliers[side.first + i]);
    }
  }
}

void Barrier::centre(const Vector& variables, double mu) {
  for (const Side& side : sides_) {
    for (int i = 0; i < side.count; ++i) {
      const int j = side.offset + i;
      distances_[j] = side.sign * (variables[side.first + i] - side.bound);
      inverses_[j] = 1 / distances_[j];
      multipliers_[j] = mu * side.shares[i] * inverses_[j];
    }
  }
}

void Barrier::write_multipliers(double factor, Vector& multipliers) const {
  std::fill(multipliers.begin(), multipliers.end(), 0.0);
  for (const Side& side : sides_) {
    for (int i = 0; side.first < static_cast<int>(multipliers.size()) && i < side.count; ++i) {
      multipliers[side.first + i] -= factor * side.sign * multipliers_[side.offset + i];
    }
  }
}

// Neighbours mostly have the same share, and then one logarithm serves for several.
double Barrier::value(const Vector& variables) const {
  constexpr int group = 8;
  double sum = 0;
  for (const Side& side : sides_) {
    const double* values = variables.data() + side.first;
    const double factor = side.sign / side.scale;
    for (int i = 0; i < side.count;) {
      const double share = side.shares[i];
      const int end = std::min(side.count, i + group);
      double product = 1;
      double total = 0;
      double least = infinity;
      do {
        const double distance = factor * (values[i] - side.bound);
        product *= distance;
        total += distance;
        least = std::min(least, distance);
      } while (++i < end && std::abs(side.shares[i] - share) < 1e-9 * share);
      sum += least > 0 ? share * (side.damping * side.scale * total - std::log(product)) : infinity;
    }
  }
  return sum;
}

double Barrier::gap() const {
  return sum_over(static_cast<int>(distances_.size()),
                  [&](int j) { return distances_[j] * multipliers_[j]; });
}

double Barrier::gap_after(const Vector& step, const Reach& reach) const {
  double sum = 0;
  for (const Side& side : sides_) {
    sum += sum_over(side.count, [&](int i) {
      const int j = side.offset + i;
      return (distances_[j] + reach.primal * side.sign * step[side.first + i]) *
             (multipliers_[j] + reach.dual * steps_[j]);
    });
  }
  return sum;
}

double Barrier::off_centre(double mu) const {
  double sum = 0;
  for (const Side& side : sides_) {
    const double* distances = distances_.data() + side.offset;
    const double* multipliers = multipliers_.data() + side.offset;
    sum += sum_over(side.count, [&](int i) {
      return std::abs(distances[i] * multipliers[i] - mu * side.shares[i]);
    });
  }
  return sum;
}

void Barrier::add_multipliers(double mu, Vector& gradient) const {
  for (const Side& side : sides_) {
    for (int i = 0; i < side.count; ++i) {
      gradient[side.first + i] +=
          side.sign * (mu * side.damping * side.shares[i] - multipliers_[side.offset + i]);
    }
  }
}

void Barrier::add_curvature(Vector& diagonal) const {
  for (const Side& side : sides_) {
    for (int i = 0; i < side.count; ++i) {
      diagonal[side.first + i] += multipliers_[side.offset + i] * inverses_[side.offset + i];
    }
  }
}

void Barrier::aim(double mu, const Vector* predictor, Vector& gradient) {
  for (const Side& side : sides_) {
    double* __restrict targets = targets_.data() + side.offset;
    const double* inverses = inverses_.data() + side.offset;
    for (int i = 0; i < side.count; ++i) {
      targets[i] = mu * side.shares[i] * inverses[i];
    }
    if (predictor != nullptr) {
      const double* primal = predictor->data() + side.first;
      for (int i = 0; i < side.count; ++i) {
        targets[i] -= side.sign * primal[i] * steps_[side.offset + i] * inverses[i];
      }
    }
    for (int i = 0; i < side.count; ++i) {
      gradient[side.first + i] += side.sign * (mu * side.damping * side.shares[i] - targets[i]);
    }
  }
}

double Barrier::slope(double mu, const Vector& step) const {
  double sum = 0;
  for (const Side& side : sides_) {
    const double* inverses = inverses_.data() + side.offset;
    const double* primal = step.data() + side.first;
    sum += side.sign * sum_over(side.count, [&](int i) {
             return side.shares[i] * (side.damping - inverses[i]) * primal[i];
           });
  }
  return mu * sum;
}

double Barrier::primal_reach(const Vector& step, double fraction) const {
  double fall = 0;
  for (const Side& side : sides_) {
    const double* inverses = inverses_.data() + side.offset;
    const double* primal = step.data() + side.first;
    fall = std::max(
        fall, max_over(side.count, [&](int i) { return -side.sign * primal[i] * inverses[i]; }));
  }
  return fraction / std::max(fall, fraction);
}

Barrier::Reach Barrier::follow(const Vector& step, double fraction) {
  for (const Side& side : sides_) {
    double* __restrict steps = steps_.data() + side.offset;
    for (int i = 0; i < side.count; ++i) {
      const int j = side.offset + i;
      steps[i] =
          targets_[j] - multipliers_[j] * (1 + side.sign * step[side.first + i] * inverses_[j]);
    }
  }
  double fall = fraction;
  for (std::size_t j = 0; j < steps_.size(); ++j) {
    if (-steps_[j] > fall * multipliers_[j]) [[unlikely]] {
      fall = -steps_[j] / multipliers_[j];
    }
  }
  return {primal_reach(step, fraction), fraction / fall};
}

void Barrier::advance(const Vector& variables, double length, double mu) {
  for (const Side& side : sides_) {
    double* __restrict distances = distances_.data() + side.offset;
    double* __restrict inverses = inverses_.data() + side.offset;
    double* __restrict multipliers = multipliers_.data() + side.offset;
    for (int i = 0; i < side.count; ++i) {
      distances[i] = side.sign * (variables[side.first + i] - side.bound);
      inverses[i] = 1 / distances[i];
      const double central = mu * side.shares[i] * inverses[i];
      const double moved = multipliers[i] + length * steps_[side.offset + i];
      multipliers[i] =
          std::min(std::max(moved, central * (1 / most_off_centre)), central * most_off_centre);
    }
  }
}

} // namespace ocbench::riccati
