#include "optimality/variations.hpp"

#include <algorithm>
#include <cmath>

namespace ocbench::optimality {
namespace {

/// A control chatters if it crosses its whole range so many times.
constexpr double chattering_swings = 16;

double swings(const Matrix& controls, int column) {
  double low = infinity;
  double high = -infinity;
  double travelled = 0;
  for (int row = 0; row < controls.rows(); ++row) {
    low = std::min(low, controls[row][column]);
    high = std::max(high, controls[row][column]);
    travelled += std::abs(controls[row][column] - controls[std::max(row - 1, 0)][column]);
  }
  return high > low ? travelled / (high - low) : 0;
}

} // namespace

Trajectory with_changed_controls(const Subject& subject,
                                 const std::vector<ControlChange>& changes) {
  const referee::Schedule& schedule = subject.schedule();
  const Trajectory& old = schedule.trajectory;
  const int width = old.controls.columns();
  Trajectory changed{.controls = Matrix(0, width), .parameters = old.parameters};
  Vector controls(width);
  const auto add_row = [&](int row, double time, const ControlChange* change) {
    const referee::Interval interval = referee::interval_after(old, row);
    const Problem& problem = subject.problem(schedule.phase_of(row));
    for (int i = 0; i < width; ++i) {
      controls[i] = interval.control(i, time - interval.start);
      if (change != nullptr) {
        controls[i] = std::clamp(change->values[i] + (change->added ? controls[i] : 0),
                                 problem.controls[i].lower, problem.controls[i].upper);
      }
    }
    if (changed.empty() || changed.times.back() != time ||
        !std::equal(controls.begin(), controls.end(), changed.controls[changed.rows() - 1])) {
      changed.times.push_back(time);
      changed.controls.append_row(controls.data());
    }
  };
  auto next = changes.begin();
  for (int row = 0; row + 1 < old.rows(); ++row) {
    for (double time = old.times[row]; time < old.times[row + 1];) {
      while (next != changes.end() && next->end <= time) {
        ++next;
      }
      const ControlChange* change = next != changes.end() && next->start <= time ? &*next : nullptr;
      const double until = next == changes.end() ? infinity
                           : change != nullptr   ? next->end
                                                 : next->start;
      add_row(row, time, change);
      time = std::min(until, old.times[row + 1]);
      add_row(row, time, change);
    }
  }
  changed.states = Matrix(changed.rows(), subject.form.own_states, std::nan(""));
  std::copy_n(subject.path(0).states[0], subject.form.own_states, changed.states[0]);
  return changed;
}

Trajectory with_needles(const Subject& subject, std::vector<Needle> needles, double share,
                        double duty) {
  std::sort(needles.begin(), needles.end(),
            [](const Needle& a, const Needle& b) { return a.gain > b.gain; });
  needles.resize(static_cast<std::size_t>(std::ceil(share * static_cast<double>(needles.size()))));
  std::sort(needles.begin(), needles.end(),
            [](const Needle& a, const Needle& b) { return a.start < b.start; });
  std::vector<ControlChange> changes;
  for (Needle& needle : needles) {
    const double rest = (1 - duty) * (needle.end - needle.start) / 2;
    if (needle.gain > 0) {
      changes.push_back({needle.start + rest, needle.end - rest, std::move(needle.controls)});
    }
  }
  return with_changed_controls(subject, changes);
}

bool chatters(const Trajectory& answer, const Trajectory& better) {
  for (int i = 0; i < better.controls.columns(); ++i) {
    if (swings(better.controls, i) > chattering_swings + 2 * swings(answer.controls, i)) {
      return true;
    }
  }
  return false;
}

} // namespace ocbench::optimality
