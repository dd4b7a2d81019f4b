#include "papers/bullock/published/start_step.hpp"

#include <algorithm>
#include <cmath>

#include "numerics/dense.hpp"

namespace ocbench::bullock {

StartStep::StartStep(const Plant& plant, int further)
    : plant_(plant), free_(plant.free_states()), change_(plant.states() + further) {
  for (int i = 0; i < further; ++i) {
    free_.push_back(plant.states() + i);
  }
  moving_.reserve(free_.size());
  factor_.resize(free_.size() * free_.size());
  right_.resize(free_.size());
}

double StartStep::size(const double* states, int index) const {
  return std::max(plant_.state(index).scale, std::abs(states[index]));
}

bool StartStep::is_held_by_bound(const double* states, int index, double direction) const {
  return index < plant_.states() &&
         ((direction < 0 && states[index] <= plant_.state(index).lower) ||
          (direction > 0 && states[index] >= plant_.state(index).upper));
}

bool StartStep::solve(const double* states, const Matrix& curvature, const double* slope,
                      double weight) {
  moving_ = free_;
  std::erase_if(moving_, [&](int i) { return is_held_by_bound(states, i, -slope[i]); });
  do {
    if (!solve_moving(states, curvature, slope, weight)) {
      return false;
    }
  } while (std::erase_if(moving_, [&](int i) { return is_held_by_bound(states, i, change_[i]); }) >
           0);
  return std::isfinite(decrease_);
}

bool StartStep::solve_moving(const double* states, const Matrix& curvature, const double* slope,
                             double weight) {
  const int count = static_cast<int>(moving_.size());
  for (int a = 0; a < count; ++a) {
    const int i = moving_[a];
    for (int b = 0; b < count; ++b) {
      factor_[a * count + b] = curvature[i][moving_[b]];
    }
    if (i < plant_.states()) {
      factor_[a * count + a] += weight / (size(states, i) * size(states, i));
    }
    right_[a] = -slope[i];
  }
  if (!cholesky_factorise(factor_.data(), count)) {
    return false;
  }
  cholesky_solve(factor_.data(), count, right_.data());
  std::fill(change_.begin(), change_.end(), 0);
  decrease_ = 0;
  for (int a = 0; a < count; ++a) {
    change_[moving_[a]] = right_[a];
    decrease_ -= 0.5 * slope[moving_[a]] * right_[a];
  }
  return true;
}

void StartStep::follow_least_curvature(const Matrix& curvature) {
  const int count = static_cast<int>(moving_.size());
  Matrix block(count, count);
  for (int a = 0; a < count; ++a) {
    for (int b = 0; b < count; ++b) {
      block[a][b] = curvature[moving_[a]][moving_[b]];
    }
  }
  const Spectrum spectrum = symmetric_spectrum(block);
  std::fill(change_.begin(), change_.end(), 0);
  for (int a = 0; a < count; ++a) {
    change_[moving_[a]] = spectrum.vectors[0][a];
  }
}

double StartStep::relative_length(const double* states) const {
  double most = 0;
  for (const int i : plant_.free_states()) {
    most = std::max(most, std::abs(change_[i]) / size(states, i));
  }
  return most;
}

double StartStep::longest_fraction(const double* states) const {
  double fraction = 1;
  for (const int i : plant_.free_states()) {
    const State& state = plant_.state(i);
    const double room = change_[i] < 0 ? states[i] - state.lower : state.upper - states[i];
    // From close by, a little too far, so that `apply` puts the value on the bound exactly.
    const double allowed = room > 1e-3 * size(states, i) ? 0.75 * room : (1 + 1e-9) * room;
    if (std::abs(change_[i]) > allowed) {
      fraction = std::min(fraction, allowed / std::abs(change_[i]));
    }
  }
  return fraction;
}

void StartStep::apply(const double* states, double fraction, double* moved) const {
  for (int i = 0; i < plant_.states(); ++i) {
    moved[i] =
        std::clamp(states[i] + fraction * change_[i], plant_.state(i).lower, plant_.state(i).upper);
  }
}

} // namespace ocbench::bullock
