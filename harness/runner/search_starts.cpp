#include "runner/search_starts.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <random>

#include "model/features.hpp"
#include "model/guess.hpp"
#include "runner/search_simulator.hpp"

namespace ocbench {
namespace {

struct Kind {
  bool bang_bang = false; ///< the controls switch between their extremes, and are not smooth
  bool fitted = false;    ///< they are then moved until the constraints are nearly met
  bool bent = false;      ///< the states are the centre's, bent, whatever the dynamics say
};
constexpr Kind kinds_in_turn[] = {{.bang_bang = true, .fitted = true},
                                  {.bent = true},
                                  {},
                                  {.bang_bang = true},
                                  {.fitted = true},
                                  {.bent = true},
                                  {.bang_bang = true, .fitted = true},
                                  {}};

/// Bounds that are more than so many of a variable's widths apart say nothing about its size.
constexpr double widest_bounds = 100;
/// Durations change by up to this factor, either way.
constexpr double duration_factor = 2;
/// Until there is a feasible answer they may grow by this factor, to bring the end within reach.
constexpr double longest_duration_factor = 50;
/// The share of draws in which a variable without bounds is tried on the other side of zero.
constexpr double mirrored_share = 0.3;
/// The fewest and the most switches or harmonics of a control. Small numbers are drawn more often.
constexpr double fewest_features = 2;
constexpr double most_features = 13;
/// Simulations for one fitted start: independent draws, and then changes to the best. With more,
/// the starts are better, but more alike and slower to make.
constexpr int independent_draws = 200;
constexpr int fitting_steps = 200;

/// Unlike the standard distributions, it gives the same numbers with every library.
class Random {
public:
  explicit Random(int seed) : engine_(static_cast<std::uint32_t>(seed)) {}

  double between(double low, double high) {
    return low + (high - low) * (static_cast<double>(engine_()) / 0x1p32);
  }
  double log_between(double low, double high) { return low * std::pow(high / low, between(0, 1)); }

private:
  std::mt19937 engine_;
};

struct Range {
  double low = infinity;
  double high = -infinity;
};

Range range_of(const Matrix& values, int column) {
  Range range;
  for (int row = 0; row < values.rows(); ++row) {
    range = {std::min(range.low, values[row][column]), std::max(range.high, values[row][column])};
  }
  return range;
}

/// How far a variable moves, or else a size for one that stands still.
double width_of(const Range& range, const Variable& variable) {
  const double size = std::max(std::abs(range.low), std::abs(range.high));
  const double motion = range.high - range.low;
  return motion > 1e-3 * std::max(size, variable.scale) ? motion
         : size > 1e-3 * variable.scale                 ? size
                                                        : variable.scale;
}

/// The values to try: all within the bounds, or else those within `reach` widths of the ones seen.
Range range_to_try(Range seen, const Variable& variable, double reach, Random& random) {
  if (random.between(0, 1) < mirrored_share && variable.lower <= -seen.high &&
      -seen.low <= variable.upper) {
    seen = {-seen.high, -seen.low};
  }
  const double width = width_of(seen, variable);
  if (variable.upper - variable.lower <= widest_bounds * std::max(width, variable.scale)) {
    return {variable.lower, variable.upper};
  }
  return {std::clamp(seen.low - reach * width, variable.lower, variable.upper),
          std::clamp(seen.high + reach * width, variable.lower, variable.upper)};
}

/// A signal in [0, 1] that starts high if the first number is above a half, and switches at the
/// others. It is the mean over a cell, so that it changes continuously with the switches.
double bang_bang(const double* numbers, int count, double share, double cell) {
  double sign = numbers[0] > 0.5 ? 1 : -1;
  for (int k = 1; k < count; ++k) {
    sign *= std::clamp(2 * (numbers[k] - share) / cell, -1.0, 1.0);
  }
  return (1 + sign) / 2;
}

/// A signal in [0, 1] that runs straight between evenly spaced numbers.
double smooth(const double* numbers, int count, double share) {
  const int before = std::min(static_cast<int>(share * (count - 1)), count - 2);
  return std::lerp(numbers[before], numbers[before + 1], share * (count - 1) - before);
}

class StartMaker {
public:
  StartMaker(const Problem& problem, const NormalForm& form, const Sketch& centre,
             bool centre_is_feasible, int number)
      : problem_(problem), form_(form), sketch_(centre), random_(number),
        kind_(kinds_in_turn[number % std::size(kinds_in_turn)]),
        algebraic_(algebraic_flags(problem)),
        numbers_each_(1 + static_cast<int>(random_.log_between(fewest_features, most_features))) {
    const double reach = random_.log_between(0.3, 3);
    for (int i = 0; i < centre.states.columns(); ++i) {
      state_widths_.push_back(
          width_of(range_of(centre.states, i), form.phases[0].problem.states[i]));
    }
    for (const NormalPhase& phase : form.phases) {
      for (int i = 0; i < problem.control_count(); ++i) {
        control_ranges_.push_back(
            range_to_try(range_of(centre.controls, i), phase.problem.controls[i], reach, random_));
      }
    }
    draw_parameters(reach, centre_is_feasible ? duration_factor : longest_duration_factor);
  }

  SearchStart make() {
    const bool simulated = !kind_.bent && simulate();
    if (!simulated) {
      bend_states();
    }
    return {to_trajectory(form_, sketch_), simulated};
  }

private:
  void draw_parameters(double reach, double longest) {
    Vector& values = sketch_.parameters;
    const Vector old_times = phase_boundaries(form_, values);
    for (int i = 0; i < problem_.parameter_count(); ++i) {
      const Range range =
          range_to_try({values[i], values[i]}, problem_.parameters[i], reach, random_);
      values[i] = random_.between(range.low, range.high);
    }
    const std::vector<Expression> boundaries = boundaries_of(problem_);
    const double horizon = old_times.back() - old_times.front();
    for (std::size_t k = 0; k < boundaries.size(); ++k) {
      if (const auto symbol = as_symbol(boundaries[k])) {
        // A phase that has shrunk to nothing gets a length again.
        const double length = k == 0 ? 0 : std::max(old_times[k] - old_times[k - 1], horizon / 20);
        values[symbol->index] =
            k == 0 ? old_times[0] + horizon * random_.between(-0.5, 0.5)
                   : time_at(boundaries[k - 1], values) +
                         length * random_.log_between(1 / duration_factor, longest);
      }
    }
    // As guesses, the values are moved inside their bounds and the times are put in order.
    Problem drawn = problem_;
    for (int i = 0; i < problem_.parameter_count(); ++i) {
      drawn.parameters[i].guess = values[i];
    }
    values = guessed_parameters(drawn);
  }

  Vector draw_numbers() {
    Vector numbers(static_cast<std::size_t>(numbers_each_) * problem_.controls.size());
    std::ranges::generate(numbers, [&] { return random_.between(0, 1); });
    return numbers;
  }

  void set_controls(const Vector& numbers, Sketch& sketch) const {
    const int controls = problem_.control_count();
    for (int row = 0; row < sketch.rows(); ++row) {
      const double share = sketch.share_of(row);
      for (int i = 0; i < controls; ++i) {
        const double* own = &numbers[static_cast<std::size_t>(i) * numbers_each_];
        const double signal = kind_.bang_bang
                                  ? bang_bang(own, numbers_each_, share, sketch.share_of(1))
                                  : smooth(own, numbers_each_, share);
        if (!algebraic_[i]) {
          const Range& range = control_ranges_[sketch.phase_of(row) * controls + i];
          sketch.controls[row][i] = range.low + signal * (range.high - range.low);
        }
      }
    }
  }

  /// Draws controls and integrates them. False if no integration came to its end.
  bool simulate() {
    SketchSimulator simulator(form_, sketch_, state_widths_);
    Sketch trial = sketch_;
    for (int i = 0; i < form_.own_states; ++i) { // The simulator overrides those that are fixed.
      const State& state = form_.phases[0].problem.states[i];
      trial.states[0][i] = std::clamp(
          trial.states[0][i] + state_widths_[i] * random_.between(-1, 1), state.lower, state.upper);
    }
    const Vector initial(trial.states[0], trial.states[0] + trial.states.columns());
    Vector best;
    double least_miss = infinity;
    const auto try_numbers = [&](const Vector& numbers) {
      set_controls(numbers, trial);
      std::ranges::copy(initial, trial.states[0]);
      if (const double miss = simulator(trial); miss < least_miss) {
        least_miss = miss;
        best = numbers;
        sketch_ = trial;
      }
    };
    const double enough = kind_.fitted ? 0 : std::numeric_limits<double>::max();
    for (int draw = 0; draw < independent_draws && least_miss > enough; ++draw) {
      try_numbers(draw_numbers());
    }
    for (int step = 0; step < fitting_steps && !best.empty() && least_miss > enough; ++step) {
      Vector numbers = best;
      const double size = random_.log_between(0.003, 0.5);
      const double share = random_.log_between(1.0 / numbers_each_, 1);
      for (double& number : numbers) {
        if (random_.between(0, 1) < share) {
          number = std::clamp(number + size * random_.between(-1, 1), 0.0, 1.0);
        }
      }
      try_numbers(numbers);
    }
    return least_miss < infinity;
  }

  /// Adds sine waves, which leave the ends in place. This passes an obstacle on its other side.
  void bend_states() {
    const double size = random_.log_between(0.3, 2);
    const int harmonics = numbers_each_ - 2;
    for (int i = 0; i < form_.own_states; ++i) {
      for (int k = 1; k <= harmonics; ++k) {
        const double amplitude = size * state_widths_[i] * random_.between(-1, 1) / std::sqrt(k);
        for (int row = 0; row < sketch_.rows(); ++row) {
          sketch_.states[row][i] +=
              amplitude * std::sin(k * std::numbers::pi * sketch_.share_of(row));
        }
      }
      for (int row = 0; row < sketch_.rows(); ++row) {
        const State& state = form_.phases[sketch_.phase_of(row)].problem.states[i];
        sketch_.states[row][i] = std::clamp(sketch_.states[row][i], state.lower, state.upper);
      }
    }
    set_controls(draw_numbers(), sketch_);
  }

  const Problem& problem_;
  const NormalForm& form_;
  Sketch sketch_;
  Random random_;
  Kind kind_;
  std::vector<bool> algebraic_;
  int numbers_each_; ///< how many random numbers describe one control
  Vector state_widths_;
  std::vector<Range> control_ranges_; ///< phase by phase
};

} // namespace

SearchStart search_start(const Problem& problem, const NormalForm& form, const Sketch& centre,
                         bool centre_is_feasible, int number) {
  return StartMaker(problem, form, centre, centre_is_feasible, number).make();
}

} // namespace ocbench
