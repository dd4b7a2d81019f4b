#include "numerics/instability.hpp"

#include <algorithm>
#include <cmath>

namespace ocbench {
namespace {

// The referee cuts a horizon that amplifies by more than 10,000 into pieces that amplify by 100.
// Both figures here are larger, so that a solver asks more of its mesh than the referee will.
constexpr double unstable_amplification = 3e4;
constexpr double piece_amplification = 150;
/// More disturbances cost more, and fewer may all miss a direction that grows.
constexpr int most_disturbances = 8;
/// A disturbance that has shrunk to less is taken to be of this size, to keep it finite.
constexpr double least_size = 1e-100;

class Disturbances {
public:
  Disturbances(const Vector& sizes, const PropagateDisturbances& propagate)
      : sizes_(sizes), propagate_(propagate), states_(static_cast<int>(sizes.size())),
        columns_(states_, std::min(states_, most_disturbances)) {
    reset();
  }

  /// Disturbs each state alone or, where there are many, all together in no special direction.
  void reset() {
    for (int i = 0; i < states_; ++i) {
      for (int j = 0; j < columns_.columns(); ++j) {
        const double mixed = std::cos((i + 1.0) * (i + j + 1.0)) > 0 ? 1 : -1;
        columns_[i][j] =
            sizes_[i] * (states_ > most_disturbances ? mixed : static_cast<double>(i == j));
      }
    }
  }

  /// Crosses an interval, and returns the largest amplification since the last reset.
  double cross(int interval) {
    propagate_(interval, columns_);
    double largest = 0;
    for (int j = 0; j < columns_.columns(); ++j) {
      largest = std::max(largest, renew(j));
    }
    return largest;
  }

private:
  /// Errors arise at every node, so a disturbance that has shrunk is brought back to size 1.
  double renew(int j) {
    double size = least_size;
    for (int i = 0; i < states_; ++i) {
      size = std::max(size, std::abs(columns_[i][j]) / sizes_[i]);
    }
    for (int i = 0; size < 1 && i < states_; ++i) {
      columns_[i][j] /= size;
    }
    return size;
  }

  const Vector& sizes_;
  const PropagateDisturbances& propagate_;
  int states_;
  Matrix columns_;
};

} // namespace

std::vector<int> replay_restarts(int intervals, const Vector& state_sizes,
                                 const PropagateDisturbances& propagate) {
  Disturbances disturbances(state_sizes, propagate);
  bool unstable = false;
  for (int k = 0; k < intervals && !unstable; ++k) {
    unstable = disturbances.cross(k) > unstable_amplification;
  }
  std::vector<int> restarts;
  disturbances.reset();
  for (int k = 0; k + 1 < intervals && unstable; ++k) {
    if (disturbances.cross(k) > piece_amplification) {
      restarts.push_back(k + 1);
      disturbances.reset();
    }
  }
  return restarts;
}

} // namespace ocbench
