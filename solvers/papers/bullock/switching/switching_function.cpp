#include "papers/bullock/switching/switching_function.hpp"

namespace ocbench::bullock {
namespace {

constexpr int arcs_of_a_singular_run = 8;

/// Where a function that is linear over a step, and changes sign on it, is zero.
double crossing(const Path& path, int step, double before, double after) {
  return path.times[step] + (path.times[step + 1] - path.times[step]) * before / (before - after);
}

} // namespace

Schedule minimising_schedule(Plant& plant, const Path& path) {
  Schedule schedule(plant);
  Hamiltonian hamiltonian(plant);
  for (int control = 0; control < plant.controls(); ++control) {
    double before = 0;
    for (int row = 0; row <= path.steps && schedule.count() + 2 <= most_switches; ++row) {
      hamiltonian.first_order(point_at(path, row), path.costates[row]);
      const double value = hamiltonian.hu()(control, 0);
      if ((value < 0) != (before < 0)) {
        schedule.flip(control, row == 0 ? path.times[0] : crossing(path, row - 1, before, value),
                      path.times[path.steps]);
        schedule.tidy();
      }
      before = value;
    }
  }
  return schedule;
}

SignCheck::SignCheck(Plant& plant) : plant_(plant), hamiltonian_(plant) {
  stretches_.reserve(most_switches);
}

void SignCheck::run(const Path& path, double least_gain) {
  stretches_.clear();
  for (int control = 0; control < plant_.controls(); ++control) {
    scan(path, control, least_gain);
  }
}

void SignCheck::scan(const Path& path, int control, double least_gain) {
  const Variable& bounds = plant_.control(control);
  WrongStretch stretch{control, 0, path.times[0]};
  double worst = 0;
  double before = 0;
  const auto close = [&](double time) {
    stretch.to = time;
    if (stretch.gain > least_gain) {
      stretches_.push_back(stretch);
    }
    stretch.from = time;
    stretch.gain = worst = 0;
  };
  for (int row = 0; row <= path.steps; ++row) {
    const double value = path.controls[row][control];
    hamiltonian_.first_order(point_at(path, row), path.costates[row]);
    const double excess = hamiltonian_.hu()(control, 0) * (2 * value - bounds.lower - bounds.upper);
    if (row > 0 && value != path.controls[row - 1][control]) {
      close(path.times[row]);
      ++stretch.arc;
    } else if (row > 0 && (excess > 0) != (before > 0)) {
      const double time = crossing(path, row - 1, before, excess);
      if (excess > 0) {
        stretch.from = time;
        stretch.gain = 0.5 * excess * (path.times[row] - time);
      } else {
        stretch.gain += 0.5 * before * (time - path.times[row - 1]);
        close(time);
      }
    } else if (row > 0 && excess > 0) {
      stretch.gain += 0.5 * (before + excess) * (path.times[row] - path.times[row - 1]);
    }
    if (excess > worst) {
      worst = excess;
      stretch.worst = path.times[row];
    }
    before = excess;
  }
  close(path.times[path.steps]);
}

double SignCheck::gain() const {
  double sum = 0;
  for (const WrongStretch& stretch : stretches_) {
    sum += stretch.gain;
  }
  return sum;
}

std::optional<WrongStretch> SignCheck::singular_arc() const {
  for (auto first = stretches_.begin(); first != stretches_.end();) {
    auto last = first;
    while (last + 1 != stretches_.end() && last[1].control == last->control &&
           last[1].arc <= last->arc + 1) {
      ++last;
    }
    if (last->arc - first->arc + 1 >= arcs_of_a_singular_run) {
      return WrongStretch{first->control, first->arc, first->from, first->worst, last->to};
    }
    first = last + 1;
  }
  return {};
}

} // namespace ocbench::bullock
