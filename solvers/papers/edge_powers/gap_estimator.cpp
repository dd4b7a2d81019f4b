#include "papers/edge_powers/gap_estimator.hpp"

#include <algorithm>
#include <cmath>

namespace ocbench::edge_powers {
namespace {

/// The first steps see only the directions of highest curvature, so they are not trusted alone.
constexpr int iterations_to_trust = 6;
/// The model's curvature over the least that was seen, since flatter directions may remain. A
/// smaller value stops later and more safely.
constexpr double safety = 0.05;

} // namespace

GapEstimator::GapEstimator(const ControlSpace& space, const Estimate& start, double cost_scale)
    : space_(space), cost_scale_(cost_scale), window_start_(start) {}

double GapEstimator::curvature_between(const Estimate& from, const Estimate& to) const {
  double second_derivative = 0;
  double square = 0;
  for (int i = 0; i < space_.size(); ++i) {
    const double step = to.point[i] - from.point[i];
    second_derivative += step * (to.derivative[i] - from.derivative[i]);
    square += step * step * space_.weights()[i];
  }
  return square > 0 ? second_derivative / square : infinity;
}

void GapEstimator::observe(const Estimate& current, const Estimate& previous) {
  // Steepest descent zigzags across a valley, and only the sum of its steps runs along the floor.
  const double curvature =
      std::min(curvature_between(previous, current), curvature_between(window_start_, current));
  least_curvature_ = std::min(least_curvature_, curvature);
  if (curvature > 0) {
    least_positive_curvature_ = std::min(least_positive_curvature_, curvature);
  }
  ++iterations_;
  if ((iterations_ & (iterations_ - 1)) == 0) {
    window_start_ = current;
    earlier_least_curvature_ = least_curvature_;
    least_curvature_ = infinity;
  }
}

double GapEstimator::model_gap(const Estimate& current, double curvature, double fraction) const {
  const double cost_size = std::max(cost_scale_, std::abs(current.cost));
  double gap = 0;
  for (const Component& part : space_.components()) {
    double reach = 1;
    for (int i = part.start; i < part.end(); ++i) {
      reach = std::max(reach, std::abs(current.point[i]) / part.unit);
    }
    // A penalty's curvature says nothing of the directions that keep its constraint, so the model's
    // is capped at that of a cost that doubles when the variable does.
    const double stiffness =
        fraction * std::min(curvature, cost_size / (reach * reach * space_.horizon()));
    for (int i = part.start; i < part.end(); ++i) {
      const double slope = std::abs(current.derivative[i]);
      const double room =
          current.derivative[i] > 0 ? current.point[i] - part.lower : part.upper - current.point[i];
      const double second_derivative = stiffness * space_.weights()[i];
      if (slope > 0) {
        const double move = std::min(room, slope / second_derivative);
        gap += move * (second_derivative > 0 ? slope - 0.5 * second_derivative * move : slope);
      }
    }
  }
  return gap / cost_size;
}

double GapEstimator::relative_gap(const Estimate& current) const {
  const double least = std::min(least_curvature_, earlier_least_curvature_);
  return model_gap(current, iterations_ >= iterations_to_trust && least > 0 ? least : 0, safety);
}

double GapEstimator::final_relative_gap(const Estimate& current) const {
  return model_gap(current, least_positive_curvature_, 1);
}

} // namespace ocbench::edge_powers
