#include "papers/bullock/published/schedule.hpp"

#include <algorithm>

#include "model/standard_form.hpp"

namespace ocbench::bullock {

Schedule::Schedule(const Plant& plant)
    : plant_(&plant), start_(plant.original().initial_time),
      end_(final_time_at(plant.original(), {})) {
  for (int j = 0; j < plant.controls(); ++j) {
    first_controls_.push_back(plant.control(j).lower);
  }
  switches_.reserve(most_switches);
}

// A plain copy would lose the room for more switches.
Schedule::Schedule(const Schedule& other) : Schedule(*other.plant_) { *this = other; }

double Schedule::other_bound(int control, double value) const {
  const Variable& variable = plant_->control(control);
  return value == variable.lower ? variable.upper : variable.lower;
}

void Schedule::flip(int control, double from, double to) {
  switches_.push_back({from, control});
  switches_.push_back({to, control});
}

void Schedule::delay(const Vector& delays, double fraction) {
  for (int i = 0; i < count(); ++i) {
    switches_[i].time += fraction * delays[i];
  }
}

void Schedule::normalise() {
  const double least = 1e-12 * (end_ - start_);
  std::sort(switches_.begin(), switches_.end(), [](const Switch& a, const Switch& b) {
    return std::pair(a.control, a.time) < std::pair(b.control, b.time);
  });
  int kept = 0;
  for (const Switch next : switches_) {
    if (next.time <= start_ + least) {
      first_controls_[next.control] = other_bound(next.control, first_controls_[next.control]);
    } else if (kept > 0 && switches_[kept - 1].control == next.control &&
               next.time <= switches_[kept - 1].time + least) {
      --kept;
    } else if (next.time < end_ - least) {
      switches_[kept++] = next;
    }
  }
  switches_.resize(kept);
  std::sort(switches_.begin(), switches_.end(), [](const Switch& a, const Switch& b) {
    return std::pair(a.time, a.control) < std::pair(b.time, b.control);
  });
}

double Schedule::first_collision(const Vector& delays) const {
  double fraction = 1;
  const auto keep_open = [&](double length, double shrinkage) {
    fraction = shrinkage > length ? std::min(fraction, length / shrinkage) : fraction;
  };
  for (int control = 0; control < plant_->controls(); ++control) {
    double time = start_;
    double delay = 0;
    for (int i = 0; i < count(); ++i) {
      if (switches_[i].control == control) {
        keep_open(switches_[i].time - time, delay - delays[i]);
        time = switches_[i].time;
        delay = delays[i];
      }
    }
    keep_open(end_ - time, delay);
  }
  return fraction;
}

void Schedule::lay_out(int intervals, Path& path) {
  int row = 0;
  const auto add_row = [&](double time) {
    std::copy_n(path.controls[row], plant_->controls(), path.controls[row + 1]);
    path.times[++row] = time;
  };
  path.times[0] = start_;
  std::copy(first_controls_.begin(), first_controls_.end(), path.controls[0]);
  auto next = switches_.begin();
  for (int node = 1; node <= intervals; ++node) {
    const double time = node == intervals ? end_ : start_ + (end_ - start_) * node / intervals;
    for (; next != switches_.end() && next->time < time; ++next) {
      add_row(next->time);
      next->step = row;
      add_row(next->time);
      double& value = path.controls[row][next->control];
      value = other_bound(next->control, value);
    }
    add_row(time);
  }
  path.steps = row;
}

} // namespace ocbench::bullock
