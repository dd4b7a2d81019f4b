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
constexpr double stated_round_off = 1e-13;

struct Hull {
  double low = infinity;
  double high = -infinity;

  void add(double value) {
    low = std::min(low, value);
    high = std::max(high, value);
  }
  double width() const { return std::max(0.0, high - low); }
  /// How far a value is from the farther end; 0 if the hull is empty or the value infinite.
  double reach(double value) const {
    return low <= high && std::isfinite(value) ? std::max(high - value, value - low) : 0;
  }
};

/// What one variable does along the path.
struct Extent {
  Hull hull;
  double deviation = 0;

  double size() const { return hull.reach(0); }
  double range() const { return hull.width(); }
};

double width_of(const Variable& variable) {
  return variable.upper > variable.lower ? variable.upper - variable.lower : infinity;
}

class Finder {
public:
  Finder(const NormalForm& form, std::span<const Trajectory> paths,
         std::vector<SampledFunction>& stages)
      : form_(form), problem_(form.phases[0].problem), states_(problem_.state_count()),
        choices_(states_ + problem_.control_count()),
        horizon_(paths.back().times.back() - paths.front().times.front()),
        extents_(choices_ + problem_.parameter_count()) {
    for (const Trajectory& path : paths) {
      add_extents(path);
    }
    find_travels();
    slopes_ = Matrix(static_cast<int>(extents_.size()), states_);
    for (std::size_t phase = 0; phase < paths.size(); ++phase) {
      add_slopes(stages[phase], share_of(paths[phase]));
    }
    find_moving_states();
  }

  VariableFindings findings() const {
    VariableFindings found;
    found.displacements.resize(extents_.size());
    for (const NormalPhase& phase : form_.phases) {
      auto& distances = found.distances.emplace_back();
      for (int column = 0; column < static_cast<int>(extents_.size()); ++column) {
        const auto [own, moved] = variable(phase.problem, column);
        distances.push_back(own);
        Displacement& largest = found.displacements[column];
        largest = {std::max(largest.usual, moved.usual), moved.stated,
                   std::max(largest.mean, moved.mean)};
      }
    }
    return found;
  }

private:
  using Finding = std::pair<VariableDistances, Displacement>;

  double share_of(const Trajectory& path) const {
    return horizon_ > 0 ? (path.times.back() - path.times.front()) / horizon_ : 0;
  }

  void add_extents(const Trajectory& path) {
    auto extent = extents_.begin();
    for (const Matrix* values : {&path.states, &path.controls}) {
      for (int i = 0; i < values->columns(); ++i, ++extent) {
        for (int row = 0; row < values->rows(); ++row) {
          extent->hull.add((*values)[row][i]);
        }
        extent->deviation +=
            share_of(path) * mean_deviation(path.times, values->data() + i, values->columns());
      }
    }
    for (const double value : path.parameters) {
      (extent++)->hull.add(value);
    }
  }

  /// A state's travel is the distance between its stated initial and final values.
  void find_travels() {
    ends_.resize(states_);
    for (int i = 0; i < states_; ++i) {
      for (const NormalPhase& phase : form_.phases) {
        for (const auto& end : {phase.problem.states[i].initial, phase.problem.states[i].final}) {
          if (end) {
            ends_[i].add(*end);
          }
        }
      }
      travels_.push_back(stated(i, ends_[i].width()));
      longest_travel_ = std::max(longest_travel_, travels_[i]);
    }
  }

  double stated(int i, double distance) const {
    return beyond_round_off(distance, ends_[i].reach(0),
                            std::min(extents_[i].range(), problem_.states[i].scale));
  }

  /// A state's scale, unless the whole problem is stated in smaller numbers.
  double unit(int i) const {
    const double scale = problem_.states[i].scale;
    return scale == 1 && longest_travel_ > 0 ? std::min(1.0, longest_travel_) : scale;
  }

  void add_slopes(SampledFunction& stage, double share) {
    for (int column = 0; column < slopes_.rows(); ++column) {
      const double extent =
          std::max(extents_[column].range(), slope_step * extents_[column].size());
      const double step = slope_step * (extent > resting_motion ? extent : 1);
      const Vector change = stage.change(column, step);
      for (int i = 0; i < states_; ++i) {
        slopes_[column][i] += share * change[i] / step;
      }
    }
  }

  /// How far a variable must be held off to push some state through that state's own distance.
  double need(int column) const {
    double least = infinity;
    for (int i = 0; i < form_.own_states; ++i) {
      if (i != column && known_[i] > 0 && slopes_[column][i] > 0) {
        least = std::min(least, known_[i] * (1 / horizon_ + slopes_[i][i]) / slopes_[column][i]);
      }
    }
    return least;
  }

  /// A small motion is real if it drives a state whose motion is, and so on down a chain.
  void find_moving_states() {
    for (int i = 0; i < states_; ++i) {
      const double motion =
          extents_[i].range() > resting_motion * unit(i) ? extents_[i].range() : 0;
      known_.push_back(travels_[i] > 0
                           ? at_least_noticeable(travels_[i], motion, problem_.states[i].scale)
                           : motion);
    }
    for (bool found = true; found;) {
      found = false;
      for (int i = 0; i < states_; ++i) {
        if (known_[i] == 0 && need(i) < unit(i)) {
          known_[i] = need(i);
          found = found || known_[i] > 0;
        }
      }
    }
  }

  Finding variable(const Problem& phase, int column) const {
    if (column < states_) {
      return state(phase.states[column], column);
    }
    return column < choices_ ? control(phase.controls[column - states_], column)
                             : parameter(column - choices_, column);
  }

  Finding state(const State& state, int i) const {
    const Extent& extent = extents_[i];
    const bool driving = need(i) < infinity;
    const double rest =
        driving || known_[i] == 0 ? resting_distance * std::min(need(i), unit(i)) : 0;
    const double motion = std::max({extent.range(), travels_[i], rest});
    const auto or_motion = [&](double distance) {
      return distance > 0 ? at_least_noticeable(distance, motion, state.scale)
                          : std::min(motion, width_of(state));
    };
    const VariableDistances distances{.size = extent.size(),
                                      .end_size = ends_[i].reach(0),
                                      .ends = or_motion(travels_[i]),
                                      .lower = or_motion(stated(i, ends_[i].reach(state.lower))),
                                      .upper = or_motion(stated(i, ends_[i].reach(state.upper))),
                                      .motion = motion};
    if (holds_a_value(form_, i)) {
      return {distances, {}};
    }
    const double least = state.scale == 1 ? rest : std::max(rest, resting_distance * state.scale);
    return {distances,
            {std::max(distances.ends, least), travels_[i] > 0, std::max(extent.deviation, least)}};
  }

  Finding control(const Variable& control, int column) const {
    const Extent& extent = extents_[column];
    // A control that drives nothing has only its own motion, unless that is noise.
    const double fallback = std::max(control.scale, extent.size());
    const double own = extent.range() > resting_motion * fallback ? 0 : fallback;
    const double push = need(column) < infinity ? std::min(need(column), fallback) : own;
    return choice(extent, std::min(width_of(control), std::max(extent.range(), push)),
                  std::min(width_of(control), std::max(extent.deviation, push)));
  }

  Finding parameter(int i, int column) const {
    const Variable& parameter = problem_.parameters[i];
    double largest = std::abs(parameter.guess.value_or(0).constant().value_or(0));
    for (const double bound : {parameter.lower, parameter.upper}) {
      largest = std::isfinite(bound) ? std::max(largest, std::abs(bound)) : largest;
    }
    const double usual = std::max(largest > 0 ? largest : parameter.scale, extents_[column].size());
    const auto ends_a_phase = [&](const NormalPhase& phase) {
      return final_time_parameter(phase.problem) == i;
    };
    const bool is_time =
        std::any_of(form_.phases.begin(), form_.phases.end(), ends_a_phase) ||
        as_symbol(problem_.free_initial_time.value_or(0)) == Symbol{SymbolKind::parameter, i};
    const double distance =
        std::min(width_of(parameter), is_time ? horizon_ : std::min(usual, need(column)));
    return choice(extents_[column], distance, distance);
  }

  static Finding choice(const Extent& extent, double distance, double mean) {
    return {{extent.size(), 0, distance, distance, distance, distance}, {distance, false, mean}};
  }

  const NormalForm& form_;
  const Problem& problem_; ///< the first phase, for what all share
  int states_;
  int choices_; ///< the column of the first parameter
  double horizon_;
  std::vector<Extent> extents_;
  std::vector<Hull> ends_; ///< of each state's stated initial and final values
  Vector travels_;
  double longest_travel_ = 0;
  Matrix slopes_; ///< a row for each variable: the mean slope of each rate
  Vector known_;  ///< each state's distance, or 0 for one at rest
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

double beyond_round_off(double stated, double size, double usual) {
  return stated > stated_round_off * std::max(size, usual) ? stated : 0;
}

bool holds_a_value(const NormalForm& form, int state) {
  return state >= form.own_states &&
         std::all_of(form.phases.begin(), form.phases.end(), [&](const NormalPhase& phase) {
           return is_zero(phase.problem.states[state].rate);
         });
}

VariableFindings variable_distances(const NormalForm& form, std::span<const Trajectory> paths,
                                    std::vector<SampledFunction>& stages) {
  return Finder(form, paths, stages).findings();
}

} // namespace ocbench
