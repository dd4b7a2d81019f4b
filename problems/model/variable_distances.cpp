#include "model/variable_distances.hpp"

#include <algorithm>
#include <cmath>

#include "model/standard_form.hpp"

namespace ocbench {
namespace {

/// A state that moves less than this part of its scale may be at rest, with only a solver's noise.
constexpr double resting_motion = 1e-7;
/// The distance of a state at rest, as a part of its scale or of the push that it could give.
constexpr double resting_distance = 1e-2;
constexpr double noticeable_part = 1e-6;
/// The step of the differences that give the rates' slopes, as a part of a variable's extent.
constexpr double slope_step = 1e-4;

/// What one variable does along the path.
struct Extent {
  double size = 0;
  double range = 0;
  double deviation = 0;
};

Extent extent_of(const Vector& times, const Matrix& values, int column) {
  double low = values[0][column];
  double high = low;
  for (int row = 1; row < values.rows(); ++row) {
    low = std::min(low, values[row][column]);
    high = std::max(high, values[row][column]);
  }
  return {std::max(-low, high), high - low,
          mean_deviation(times, values.data() + column, values.columns())};
}

double travel(const State& state) {
  return state.initial && state.final ? std::abs(*state.final - *state.initial) : 0;
}

/// How far a value is from the farther of a state's end values; 0 if it has none.
double from_ends(const State& state, double value) {
  return std::max(std::abs(state.initial.value_or(value) - value),
                  std::abs(state.final.value_or(value) - value));
}

class Finder {
public:
  Finder(const Problem& problem, const Trajectory& path, SampledFunction& stage)
      : problem_(problem), states_(problem.state_count()),
        horizon_(path.times.back() - path.times.front()) {
    for (const Matrix* values : {&path.states, &path.controls}) {
      for (int i = 0; i < values->columns(); ++i) {
        extents_.push_back(extent_of(path.times, *values, i));
      }
    }
    for (const double value : path.parameters) {
      extents_.push_back({std::abs(value), 0, 0});
    }
    for (const State& state : problem.states) {
      longest_travel_ = std::max(longest_travel_, travel(state));
    }
    find_slopes(stage);
    find_moving_states();
  }

  VariableFindings findings() && {
    for (int i = 0; i < states_; ++i) {
      add_state(i);
    }
    for (int i = 0; i < problem_.control_count(); ++i) {
      add_control(problem_.controls[i], states_ + i);
    }
    for (int i = 0; i < problem_.parameter_count(); ++i) {
      add_parameter(i, states_ + problem_.control_count() + i);
    }
    return std::move(findings_);
  }

private:
  /// A state's scale, unless the whole problem is stated in smaller numbers.
  double unit(const State& state) const {
    return state.scale == 1 && longest_travel_ > 0 ? std::min(1.0, longest_travel_) : state.scale;
  }

  void find_slopes(SampledFunction& stage) {
    for (std::size_t i = 0; i < extents_.size(); ++i) {
      const double extent = std::max(extents_[i].range, slope_step * extents_[i].size);
      const double step = slope_step * (extent > resting_motion ? extent : 1);
      Vector slopes = stage.change(static_cast<int>(i), step);
      for (double& slope : slopes) {
        slope /= step;
      }
      slopes_.push_back(std::move(slopes));
    }
  }

  /// How far a variable must be held off to push some state through that state's own distance.
  double need(int variable) const {
    double least = infinity;
    for (int i = 0; i < states_; ++i) {
      if (i != variable && known_[i] > 0 && slopes_[variable][i] > 0) {
        least = std::min(least, known_[i] * (1 / horizon_ + slopes_[i][i]) / slopes_[variable][i]);
      }
    }
    return least;
  }

  /// A small motion is real if it drives a state whose motion is, and so on down a chain.
  void find_moving_states() {
    for (int i = 0; i < states_; ++i) {
      const State& state = problem_.states[i];
      const bool moves = extents_[i].range > resting_motion * unit(state);
      const double motion = moves ? extents_[i].range : 0;
      known_.push_back(travel(state) > 0 ? at_least_noticeable(travel(state), motion, state.scale)
                                         : motion);
    }
    for (bool found = true; found;) {
      found = false;
      for (int i = 0; i < states_; ++i) {
        if (known_[i] == 0 && need(i) < unit(problem_.states[i])) {
          known_[i] = need(i);
          found = found || known_[i] > 0;
        }
      }
    }
  }

  void add_state(int i) {
    const State& state = problem_.states[i];
    const Extent& extent = extents_[i];
    const bool driving = need(i) < infinity;
    const double rest =
        driving || known_[i] == 0 ? resting_distance * std::min(need(i), unit(state)) : 0;
    const double motion = std::max({extent.range, travel(state), rest});
    const auto stated = [&](double distance) {
      return distance > 0 ? at_least_noticeable(distance, motion, state.scale)
                          : std::min(motion, state.upper - state.lower);
    };
    findings_.distances.push_back(
        {.size = extent.size,
         .end_size = from_ends(state, 0),
         .ends = stated(travel(state)),
         .lower = stated(state.lower > -infinity ? from_ends(state, state.lower) : 0),
         .upper = stated(state.upper < infinity ? from_ends(state, state.upper) : 0),
         .motion = motion});
    const double least = state.scale == 1 ? rest : std::max(rest, resting_distance * state.scale);
    findings_.displacements.push_back({std::max(stated(travel(state)), least), travel(state) > 0,
                                       std::max(extent.deviation, least)});
  }

  void add_control(const Variable& control, int column) {
    const Extent& extent = extents_[column];
    // A control that drives nothing has only its own motion, unless that is noise.
    const double fallback = std::max(control.scale, extent.size);
    const double own = extent.range > resting_motion * fallback ? 0 : fallback;
    const double push = need(column) < infinity ? std::min(need(column), fallback) : own;
    const double width = control.upper > control.lower ? control.upper - control.lower : infinity;
    add_choice(extent, std::min(width, std::max(extent.range, push)),
               std::min(width, std::max(extent.deviation, push)));
  }

  void add_parameter(int i, int column) {
    const Variable& parameter = problem_.parameters[i];
    const Extent& extent = extents_[column];
    double stated = std::abs(parameter.guess.value_or(0).constant().value_or(0));
    for (const double bound : {parameter.lower, parameter.upper}) {
      stated = std::isfinite(bound) ? std::max(stated, std::abs(bound)) : stated;
    }
    const double usual = std::max(stated > 0 ? stated : parameter.scale, extent.size);
    const double push = i == final_time_parameter(problem_) ? horizon_ : need(column);
    const double width =
        parameter.upper > parameter.lower ? parameter.upper - parameter.lower : infinity;
    const double distance = std::min({width, usual, push});
    add_choice(extent, distance, distance);
  }

  void add_choice(const Extent& extent, double distance, double mean) {
    findings_.distances.push_back({extent.size, 0, distance, distance, distance, distance});
    findings_.displacements.push_back({distance, false, mean});
  }

  const Problem& problem_;
  int states_;
  double horizon_;
  double longest_travel_ = 0;
  std::vector<Extent> extents_;
  std::vector<Vector> slopes_; ///< of each rate, for each variable
  Vector known_;               ///< each state's distance, or 0 for one at rest
  VariableFindings findings_;
};

} // namespace

double mean_deviation(const Vector& times, const double* values, int stride) {
  const auto mean = [&](const auto& transform) {
    double sum = 0;
    for (std::size_t row = 1; row < times.size(); ++row) {
      sum += (times[row] - times[row - 1]) *
             (transform(values[(row - 1) * stride]) + transform(values[row * stride]));
    }
    return sum / (2 * (times.back() - times.front()));
  };
  const double centre = mean([](double value) { return value; });
  const double deviation = mean([&](double value) { return std::abs(value - centre); });
  return std::isfinite(deviation) ? deviation : 0;
}

double at_least_noticeable(double stated, double motion, double scale) {
  return std::max(stated, noticeable_part * std::min(motion, scale));
}

VariableFindings variable_distances(const Problem& problem, const Trajectory& path,
                                    SampledFunction& stage) {
  return Finder(problem, path, stage).findings();
}

} // namespace ocbench
