// The part of Scaler that concerns the constraints and the cost.

#include <algorithm>
#include <cmath>

#include "direct/transcription/scaling.hpp"
#include "direct/transcription/scaling_samples.hpp"

namespace ocbench::transcription {
namespace {

/// A row's scale is at least this share of its value.
constexpr double least_of_value = 0.1;
/// A terminal constraint widens its states' scales if the guess misses it by this many times what
/// they can change, and by at most the second factor, since its slope may be near zero at the
/// guess.
constexpr double far_miss = 3;
constexpr double most_widening = 1e3;
/// A cost that changes by less than this share of its size is a constant, but for rounding.
constexpr double cost_rounding = 1e-13;

/// The change in a row when each variable moves by its scale.
double change_of(const double* slopes, const Vector& scales) {
  double change = 0;
  for (std::size_t j = 0; j < scales.size(); ++j) {
    change += finite_magnitude(slopes[j]) * scales[j];
  }
  return change;
}

double second_order_change(const Vector& curvature, const Vector& scales) {
  double change = 0;
  for (std::size_t j = 0; j < scales.size(); ++j) {
    change += finite_magnitude(curvature[j]) * scales[j] * scales[j] / 2;
  }
  return change;
}

double row_scale(const Linearisation& rows, int row, const Vector& scales) {
  return std::max(change_of(rows.slopes(row), scales),
                  least_of_value * finite_magnitude(rows.value(row)));
}

/// Gershgorin's estimate, in the units that make each pair of states drive one another equally.
double fastest_decay(const Linearisation& stage, int states) {
  const auto slope = [&](int i, int j) { return stage.slopes(SegmentModel::first_rate + i)[j]; };
  double fastest = 0;
  for (int i = 0; i < states; ++i) {
    double rate = 0;
    for (int j = 0; j < states && slope(i, i) < 0; ++j) {
      const double product = slope(i, j) * slope(j, i);
      rate += product > 0 ? finite_magnitude(std::sqrt(product)) : 0;
    }
    fastest = std::max(fastest, rate);
  }
  return fastest;
}

} // namespace

// The states in a terminal constraint that the guess misses must move far enough to meet it.
void Scaler::reach_terminal_constraints(const Extremal& guess, Vector& scales) {
  const Vector before = scales;
  for (std::size_t s = 0; s < models_.size(); ++s) {
    const Segment& segment = problem_.segments[s];
    Linearisation& end = models_[s].end;
    end.evaluate(sample(segment, guess.arcs[s], guess.arcs[s].steps(), before));
    int row = SegmentModel::first_terminal;
    for (const Constraint& constraint : terminal_constraints(segment.problem)) {
      double change = 0;
      for (int j = 0; j < segment.columns(); ++j) {
        change += finite_magnitude(end.slopes(row)[j]) * before[segment.quantities[j]];
      }
      const double miss =
          constraint.equality || end.value(row) > 0 ? finite_magnitude(end.value(row)) : 0;
      for (int i = 0; i < states_ && miss > far_miss * change; ++i) {
        if (finite_magnitude(end.slopes(row)[i]) > 0) {
          const double range = quantities_[i].upper - quantities_[i].lower;
          scales[i] = std::max(scales[i],
                               std::min(before[i] * std::min(miss / change, most_widening), range));
        }
      }
      ++row;
    }
  }
}

std::vector<int> Scaler::bounds_at_edges(std::size_t index, const Arc& arc,
                                         const Vector& quantities) {
  const Segment& segment = problem_.segments[index];
  SegmentModel& model = models_[index];
  const auto is_finite = [&](int state) {
    model.stage.evaluate(point_.data());
    double sum = 0;
    for (int row = 0; row < model.first_measured; ++row) {
      sum += model.stage.value(row) + model.stage.slopes(row)[state];
    }
    return std::isfinite(sum);
  };
  std::vector<int> states;
  for (int i = 0; i < states_; ++i) {
    for (const double bound : {segment.variable(i).lower, segment.variable(i).upper}) {
      if (std::isfinite(bound)) {
        sample(segment, arc, arc.steps() / 2, quantities);
        point_[i] = bound;
        if (!is_finite(i)) {
          states.push_back(i);
        }
      }
    }
  }
  return states;
}

/// Returns the segment's share of the cost's scale.
double Scaler::scale_rows(std::size_t index, const Arc& arc, const Vector& quantities,
                          Scales::OfSegment& scales) {
  const Segment& segment = problem_.segments[index];
  SegmentModel& model = models_[index];
  const Vector& own = scales.variables;
  Vector weights(segment.measured.size());
  for (const Reading& reading : segment.readings) {
    weights[reading.quantity] += reading.weight;
  }
  double cost = 0;
  scales.path.resize(segment.problem.path.size());
  double decays[guess_samples];
  for (int k = 0; k < guess_samples; ++k) {
    const double* point = sample(segment, arc, sampled_node(arc, k), quantities);
    model.stage.evaluate(point);
    decays[k] = fastest_decay(model.stage, states_);
    model.stage_curvature(point, curvature_.data());
    double change = segment.span() * (change_of(model.stage.slopes(SegmentModel::cost), own) +
                                      second_order_change(curvature_, own));
    for (int i = 0; i < static_cast<int>(weights.size()); ++i) {
      change +=
          weights[i] * std::pow(change_of(model.stage.slopes(model.first_measured + i), own), 2);
    }
    cost += change / guess_samples;
    cost_size_ +=
        segment.span() * finite_magnitude(model.stage.value(SegmentModel::cost)) / guess_samples;
    for (int i = 0; i < static_cast<int>(scales.path.size()); ++i) {
      scales.path[i] = std::max(scales.path[i], row_scale(model.stage, model.first_path + i, own));
    }
  }
  std::ranges::sort(decays);
  scales.stiffness = decays[guess_samples / 2];

  const double* end = sample(segment, arc, arc.steps(), quantities);
  model.end.evaluate(end);
  model.end_curvature(end, curvature_.data());
  cost_size_ += finite_magnitude(model.end.value(SegmentModel::cost));
  cost +=
      change_of(model.end.slopes(SegmentModel::cost), own) + second_order_change(curvature_, own);
  for (int row = SegmentModel::first_terminal; row < model.first_link; ++row) {
    scales.terminal.push_back(row_scale(model.end, row, own));
  }
  std::ranges::replace(scales.path, 0.0, 1.0);
  std::ranges::replace(scales.terminal, 0.0, 1.0);
  return cost;
}

Scales Scaler::with_rows(const Extremal& extremal, const Vector& quantities) {
  Scales scales{.quantities = quantities, .cost = 0};
  cost_size_ = 0;
  for (std::size_t s = 0; s < models_.size(); ++s) {
    Scales::OfSegment& own = scales.segments.emplace_back();
    for (const int quantity : problem_.segments[s].quantities) {
      own.variables.push_back(quantities[quantity]);
    }
    scales.cost += scale_rows(s, extremal.arcs[s], quantities, own);
    own.exact_bounds = bounds_at_edges(s, extremal.arcs[s], quantities);
  }
  if (scales.cost < cost_rounding * cost_size_) {
    scales.cost = cost_size_;
  }
  scales.cost = scales.cost > 0 && scales.cost < infinity ? scales.cost : 1;
  return scales;
}

} // namespace ocbench::transcription
