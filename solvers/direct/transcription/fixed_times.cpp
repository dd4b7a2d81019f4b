#include "direct/transcription/fixed_times.hpp"

#include <algorithm>

#include "model/standard_form.hpp"
#include "model/switches.hpp"

namespace ocbench::transcription {
namespace {

/// A control may jump where the model or its slope does, and stays continuous at smoother knots.
constexpr JumpOrder roughest_continuous_order = 2;

/// Breakpoints are sought within one horizon of a free boundary, and within so many if none is
/// there.
constexpr double far_horizons = 100;

/// The values that each boundary can take, from its own bounds and those of the others.
struct BoundaryRanges {
  Vector earliest;
  Vector latest;

  explicit BoundaryRanges(const NormalForm& form) {
    for (int i = 0; i <= form.phase_count(); ++i) {
      const Expression time = phase_boundary(form, i);
      const auto symbol = as_symbol(time);
      const Variable* own = symbol ? &form.phases[0].problem.parameters[symbol->index] : nullptr;
      earliest.push_back(own != nullptr ? own->lower : time_at(time, {}));
      latest.push_back(own != nullptr ? own->upper : time_at(time, {}));
    }
    const auto hold = [&](double time) {
      latest.front() = std::min(latest.front(), time);
      earliest.back() = std::max(earliest.back(), time);
    };
    for (const InnerTime& inner : form.inner_times) {
      hold(inner.time);
    }
    for (const Reading& reading : form.readings) {
      hold(reading.time);
    }
    for (std::size_t i = 1, j = latest.size() - 1; j > 0; ++i, --j) {
      earliest[i] = std::max(earliest[i], earliest[i - 1]);
      latest[j - 1] = std::min(latest[j - 1], latest[j]);
    }
  }
};

/// Narrows the windows of the boundaries, so that they keep their order with a fixed time.
class WindowFinder {
public:
  WindowFinder(const BoundaryRanges& ranges, const Vector& boundaries)
      : ranges_(ranges), boundaries_(boundaries), windows_(boundaries.size()) {}

  void keep_order(int boundary, double time) {
    SegmentedProblem::Window& window = windows_[boundary];
    if (time <= ranges_.earliest[boundary] || time >= ranges_.latest[boundary]) {
      return;
    }
    if (time <= boundaries_[boundary]) {
      window.lower = std::max(window.lower, time);
    } else {
      window.upper = std::min(window.upper, time);
    }
  }

  std::vector<SegmentedProblem::Window> windows(const NormalForm& form) {
    std::vector<SegmentedProblem::Window> found;
    for (int i = 0; i <= form.phase_count(); ++i) {
      const auto symbol = as_symbol(phase_boundary(form, i));
      if (symbol && (windows_[i].lower > -infinity || windows_[i].upper < infinity)) {
        found.push_back({symbol->index, windows_[i].lower, windows_[i].upper});
      }
    }
    return found;
  }

private:
  const BoundaryRanges& ranges_;
  const Vector& boundaries_;
  std::vector<SegmentedProblem::Window> windows_;
};

} // namespace

Expression phase_boundary(const NormalForm& form, int boundary) {
  return boundary == 0 ? initial_time_of(form.phases[0].problem)
                       : form.phases[boundary - 1].problem.final_time;
}

FixedTimes fixed_times(const NormalForm& form, const Vector& parameters, MovingBreakpoints moving) {
  const BoundaryRanges ranges(form);
  FixedTimes found{phase_boundaries(form, parameters)};
  Vector& boundaries = found.boundaries;
  for (std::size_t i = 0; i < boundaries.size(); ++i) {
    const double least = std::max(ranges.earliest[i], i > 0 ? boundaries[i - 1] : -infinity);
    boundaries[i] = std::max(least, std::min(boundaries[i], ranges.latest[i]));
  }
  found.phases.resize(form.phase_count());
  WindowFinder finder(ranges, boundaries);

  const double horizon = boundaries.back() - boundaries.front();
  for (int i = 0; i < form.phase_count(); ++i) {
    const bool moves =
        !phase_boundary(form, i).constant() || !phase_boundary(form, i + 1).constant();
    const auto search = [&](double reach) {
      return breakpoints(stage_expressions(form.phases[i].problem),
                         std::max(ranges.earliest[i], boundaries[i] - reach),
                         std::min(ranges.latest[i + 1], boundaries[i + 1] + reach));
    };
    std::vector<Breakpoint> near = search(horizon);
    if (near.empty() && moves) {
      near = search(far_horizons * horizon);
    }
    for (const auto [time, order] : near) {
      if (moves && moving == MovingBreakpoints::missed) {
        found.missed_breakpoints = std::min(order, found.missed_breakpoints.value_or(order));
        continue;
      }
      finder.keep_order(i, time);
      finder.keep_order(i + 1, time);
      if (time > boundaries[i] && time <= boundaries[i + 1]) {
        found.phases[i].push_back({time, order < roughest_continuous_order});
      }
    }
  }

  const auto add_point_term = [&](double time) {
    const int phase = phase_at(boundaries, time);
    found.phases[phase].push_back({time, true});
    finder.keep_order(phase, time);
    finder.keep_order(phase + 1, time);
  };
  for (const InnerTime& inner : form.inner_times) {
    add_point_term(inner.time);
  }
  for (const Reading& reading : form.readings) {
    add_point_term(reading.time);
  }
  for (std::vector<FixedTime>& times : found.phases) {
    std::ranges::stable_sort(times, {}, &FixedTime::time);
  }
  found.windows = finder.windows(form);
  return found;
}

} // namespace ocbench::transcription
