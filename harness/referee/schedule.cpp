#include "referee/schedule.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "expression/calculus.hpp"
#include "model/switches.hpp"

namespace ocbench::referee {
namespace {

/// A control's jump that misses a boundary or a breakpoint by less than the tolerance, and by less
/// than this part of the horizon, is moved onto it.
constexpr double farthest_move = 1e-6;

Vector ordered_boundaries(const NormalForm& form, const Vector& parameters) {
  Vector boundaries = phase_boundaries(form, parameters);
  for (std::size_t i = 1; i + 1 < boundaries.size(); ++i) {
    boundaries[i] = std::clamp(boundaries[i], boundaries[i - 1], boundaries.back());
  }
  return boundaries;
}

/// Moves a doubled row that is within `slack` of the time onto it, unless one is there already.
void move_jump_onto(double time, double slack, const Vector& boundaries, Vector& times) {
  const auto first = std::lower_bound(times.begin(), times.end(), time - slack);
  const auto last = std::upper_bound(first, times.end(), time + slack);
  double nearest = infinity;
  for (auto row = std::adjacent_find(first, last); row != last;
       row = std::adjacent_find(row + 1, last)) {
    nearest = std::abs(*row - time) < std::abs(nearest - time) ? *row : nearest;
  }
  if (nearest < infinity && !std::binary_search(boundaries.begin(), boundaries.end(), nearest)) {
    const auto between = [&](double each) {
      return each >= std::min(nearest, time) && each <= std::max(nearest, time);
    };
    std::replace_if(first, last, between, time);
  }
}

class Scheduler {
public:
  Scheduler(const NormalForm& form, const Trajectory& given, double tolerance)
      : form_(form), given_(given), times_(given.times), stops_(form.phases.size()) {
    schedule_.boundaries = ordered_boundaries(form, given.parameters);
    const Vector& boundaries = schedule_.boundaries;
    for (double& time : times_) {
      time = std::clamp(time, boundaries.front(), boundaries.back());
    }
    times_.front() = boundaries.front();
    times_.back() = boundaries.back();
    find_stops(std::min(tolerance, farthest_move) * (boundaries.back() - boundaries.front()));

    const Problem& problem = form.phases[0].problem;
    schedule_.trajectory = {.states = Matrix(0, form.own_states),
                            .controls = Matrix(0, problem.control_count()),
                            .parameters = given.parameters};
    missing_.assign(form.own_states, std::numeric_limits<double>::quiet_NaN());
    controls_.resize(problem.control_count());
  }

  Schedule schedule() && {
    if (!form_.phases[0].jump.empty()) {
      copy_row(0);
    }
    for (int phase = 0; phase < form_.phase_count(); ++phase) {
      schedule_.first_rows.push_back(schedule_.rows());
      add_phase(phase);
    }
    schedule_.first_rows.push_back(schedule_.rows());
    for (const InnerTime& inner : form_.inner_times) {
      schedule_.inner_rows.push_back(row_at(inner.time));
    }
    for (const Reading& reading : form_.readings) {
      schedule_.reading_rows.push_back(row_at(reading.time));
    }
    mark_jumps();
    schedule_.stops = std::move(stops_);
    return std::move(schedule_);
  }

private:
  double within_horizon(double time) const {
    return std::clamp(time, schedule_.boundaries.front(), schedule_.boundaries.back());
  }

  void find_stops(double slack) {
    const Vector& boundaries = schedule_.boundaries;
    const auto stop_at = [&](double time) {
      stops_[phase_at(boundaries, time)].push_back(within_horizon(time));
    };
    for (const InnerTime& inner : form_.inner_times) {
      stop_at(inner.time);
    }
    for (const Reading& reading : form_.readings) {
      stop_at(reading.time);
    }
    for (int phase = 0; phase < form_.phase_count(); ++phase) {
      if (phase > 0) {
        move_jump_onto(boundaries[phase], slack, boundaries, times_);
      }
      const auto expressions = stage_expressions(form_.phases[phase].problem);
      if (has_switches(expressions)) {
        for (const Breakpoint& point : breakpoints(with_parameters(expressions, given_.parameters),
                                                   boundaries[phase], boundaries[phase + 1])) {
          stops_[phase].push_back(point.time);
          move_jump_onto(point.time, point.order == 0 ? slack : 0, boundaries, times_);
        }
      }
      stops_[phase].push_back(boundaries[phase + 1]);
      std::sort(stops_[phase].begin(), stops_[phase].end());
    }
  }

  void append(double time, const double* states, const double* controls) {
    schedule_.trajectory.times.push_back(time);
    schedule_.trajectory.states.append_row(states);
    schedule_.trajectory.controls.append_row(controls);
  }

  void copy_row(int row) {
    append(times_[row], given_.states.empty() ? missing_.data() : given_.states[row],
           given_.controls.empty() ? nullptr : given_.controls[row]);
  }

  /// A row at a time between the last given row that was used and the next.
  void add_row(double time) {
    const int before = next_ - 1;
    if (times_[before] == time) {
      copy_row(before);
      return;
    }
    const double part = (time - times_[before]) / (times_[next_] - times_[before]);
    for (int i = 0; i < static_cast<int>(controls_.size()); ++i) {
      controls_[i] = std::lerp(given_.controls[before][i], given_.controls[next_][i], part);
    }
    append(time, missing_.data(), controls_.data());
  }

  bool next_is_at(double time, int ahead = 0) const {
    return next_ + ahead < given_.rows() && times_[next_ + ahead] == time;
  }

  /// Of several rows at a boundary, the first ends the earlier phase and the last starts the later.
  /// A phase of no length takes its share of those between, as far as there are any.
  void add_phase(int phase) {
    const double start = schedule_.boundaries[phase];
    const double end = schedule_.boundaries[phase + 1];
    const bool last = phase + 1 == form_.phase_count();
    if (start == end && !last) {
      for (int rows = 0; rows < 2 && next_is_at(end) && (rows == 0 || next_is_at(end, 1)); ++rows) {
        copy_row(next_++);
      }
    }
    while (start < end && phase > 0 && next_is_at(start, 1)) {
      ++next_;
    }
    if (schedule_.rows() == schedule_.first_rows[phase]) {
      next_is_at(start) ? copy_row(next_++) : add_row(start);
    }
    for (const double stop : stops_[phase]) {
      while (next_ < given_.rows() && times_[next_] < stop) {
        copy_row(next_++);
      }
      if (schedule_.trajectory.times.back() < stop) {
        next_is_at(stop) ? copy_row(next_++) : add_row(stop);
      }
    }
    while (last && next_ < given_.rows()) {
      copy_row(next_++);
    }
  }

  int row_at(double time) const {
    const Vector& times = schedule_.trajectory.times;
    return static_cast<int>(std::lower_bound(times.begin(), times.end(), within_horizon(time)) -
                            times.begin());
  }

  void mark_jumps() {
    const Vector& times = schedule_.trajectory.times;
    schedule_.at_jump.resize(times.size());
    for (int phase = 0; phase < form_.phase_count(); ++phase) {
      const double time = schedule_.boundaries[phase];
      for (int row = row_at(time);
           !form_.phases[phase].jump.empty() && row < schedule_.rows() && times[row] == time;
           ++row) {
        schedule_.at_jump[row] = true;
      }
    }
  }

  const NormalForm& form_;
  const Trajectory& given_;
  Vector times_; ///< of the given rows
  int next_ = 0; ///< the first given row that has not been used
  std::vector<Vector> stops_;
  Vector missing_;
  Vector controls_;
  Schedule schedule_;
};

} // namespace

int Schedule::phase_of(int row) const {
  const auto after = std::upper_bound(first_rows.begin() + 1, first_rows.end() - 1, row);
  return static_cast<int>(after - first_rows.begin()) - 1;
}

bool Schedule::is_complete(int row) const {
  const Matrix& states = trajectory.states;
  return !at_jump[row] && std::none_of(states[row], states[row] + states.columns(),
                                       [](double value) { return std::isnan(value); });
}

Schedule make_schedule(const NormalForm& form, const Trajectory& trajectory, double tolerance) {
  return Scheduler(form, trajectory, tolerance).schedule();
}

std::vector<Expression> with_parameters(const std::vector<Expression>& expressions,
                                        const Vector& parameters) {
  return substitute(expressions, [&](Symbol symbol) -> std::optional<Expression> {
    if (symbol.kind != SymbolKind::parameter) {
      return {};
    }
    return parameters[symbol.index];
  });
}

bool has_switches(const std::vector<Expression>& expressions) {
  return std::any_of(expressions.begin(), expressions.end(), [](const Expression& expression) {
    return contains(expression, has_condition) || contains(expression, has_table);
  });
}

} // namespace ocbench::referee
