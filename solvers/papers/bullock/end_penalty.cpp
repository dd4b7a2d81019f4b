#include "papers/bullock/end_penalty.hpp"

#include <algorithm>
#include <cmath>

#include "numerics/replay_check.hpp"

namespace ocbench::bullock {
namespace {

/// A state's size says little of the miss that matters if its origin is far away or its unit is
/// large. So it counts as at most a hundred times the move that the problem asks of it.
double capped_size(const State& state, double size) {
  const double move = state.initial && state.final ? std::abs(*state.final - *state.initial) : 0;
  return move > 0 ? std::min(size, 100 * move) : size;
}

} // namespace

EndPenalty::EndPenalty(const Plant& plant, const Path& path, const EndExpansion& end)
    : estimate(path.multipliers), sizes_(estimate.size()), round_off_(sizes_),
      cost_size_(plant.cost_size(path.cost)) {
  const Vector state_sizes = column_sizes(plant.problem().states, path.states);
  for (int i = 0; i < plant.constraints(); ++i) {
    for (int j = 0; j < plant.states(); ++j) {
      const double slope = std::abs(end.constraint_jacobian()(i, j));
      sizes_[i] += slope * capped_size(plant.state(j), state_sizes[j]);
      round_off_[i] += 1e-13 * slope * state_sizes[j];
      least_scale_ = std::min(least_scale_, plant.state(j).scale);
    }
    sizes_[i] = std::max(sizes_[i], std::abs(path.residuals[i]));
    sizes_[i] = sizes_[i] > 0 ? sizes_[i] : 1;
  }
}

double EndPenalty::weight(int constraint) const {
  return penalty_factor * cost_size_ / (sizes_[constraint] * sizes_[constraint]);
}

double EndPenalty::penalty(const Path& path) const {
  return 0.5 * penalty_factor * cost_size_ * std::pow(miss(path.residuals), 2);
}

double EndPenalty::merit(const Path& path) const {
  double sum = path.cost + penalty(path);
  add_product(&sum, view(estimate).transposed(), view(path.residuals));
  return sum;
}

double EndPenalty::miss(const Vector& residuals) const {
  double sum = 0;
  for (std::size_t i = 0; i < residuals.size(); ++i) {
    sum += std::pow(residuals[i] / sizes_[i], 2);
  }
  return std::sqrt(sum);
}

bool EndPenalty::met(const Vector& residuals, double tolerance) const {
  for (std::size_t i = 0; i < residuals.size(); ++i) {
    // A miss changes the cost by the multiplier times as much.
    const double allowed = tolerance * std::min(least_scale_, cost_size_ / std::abs(estimate[i]));
    if (!(std::abs(residuals[i]) <= std::max({allowed, round_off_[i], 1e-13 * sizes_[i]}))) {
      return false;
    }
  }
  return true;
}

double EndPenalty::multiplier(int constraint, double residual) const {
  return estimate[constraint] + weight(constraint) * residual;
}

void EndPenalty::derivatives(const Path& path, const EndExpansion& end, Matrix& curvature,
                             Vector& slope) const {
  const View jacobian = end.constraint_jacobian();
  const int n = jacobian.columns;
  curvature.fill(0);
  std::fill(slope.begin(), slope.end(), 0);
  assign(slope.data(), end.cost_gradient());
  for (int r = 0; r < n; ++r) {
    assign(curvature[r], end.hessian().block(r, 0, 1, n));
    for (int i = 0; i < jacobian.rows; ++i) {
      slope[r] += multiplier(i, path.residuals[i]) * jacobian(i, r);
      add_product(curvature[r], jacobian.block(i, r, 1, 1), jacobian.block(i, 0, 1, n), weight(i));
    }
  }
}

} // namespace ocbench::bullock
