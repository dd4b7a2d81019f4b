#include "papers/bullock/published/switching_function.hpp"

namespace ocbench::bullock {
namespace {

/// Fewer would take a cluster of true switches for a singular arc, and more would waste iterations.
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
        schedule.normalise();
      }
      before = value;
    }
  }
  return schedule;
}

SignCheck::SignCheck(Plant& plant) : plant_(plant), hamiltonian_(plant) {
  violations_.reserve(most_switches);
}

void SignCheck::run(const Path& path, double least_gain) {
  violations_.clear();
  for (int control = 0; control < plant_.controls(); ++control) {
    scan(path, control, least_gain);
  }
}

void SignCheck::scan(const Path& path, int control, double least_gain) {
  const Variable& bounds = plant_.control(control);
  SignViolation violation{control, 0, path.times[0]};
  double worst = 0;
  double before = 0;
  const auto close = [&](double time) {
    violation.to = time;
    if (violation.gain > least_gain) {
      violations_.push_back(violation);
    }
    violation.from = time;
    violation.gain = worst = 0;
  };
  for (int row = 0; row <= path.steps; ++row) {
    const double value = path.controls[row][control];
    hamiltonian_.first_order(point_at(path, row), path.costates[row]);
    const double excess = hamiltonian_.hu()(control, 0) * (2 * value - bounds.lower - bounds.upper);
    if (row > 0 && value != path.controls[row - 1][control]) {
      close(path.times[row]);
      ++violation.arc;
    } else if (row > 0 && (excess > 0) != (before > 0)) {
      const double time = crossing(path, row - 1, before, excess);
      if (excess > 0) {
        violation.from = time;
        violation.gain = 0.5 * excess * (path.times[row] - time);
      } else {
        violation.gain += 0.5 * before * (time - path.times[row - 1]);
        close(time);
      }
    } else if (row > 0 && excess > 0) {
      violation.gain += 0.5 * (before + excess) * (path.times[row] - path.times[row - 1]);
    }
    if (excess > worst) {
      worst = excess;
      violation.worst = path.times[row];
    }
    before = excess;
  }
  close(path.times[path.steps]);
}

double SignCheck::gain() const {
  double sum = 0;
  for (const SignViolation& violation : violations_) {
    sum += violation.gain;
  }
  return sum;
}

std::optional<SignViolation> SignCheck::singular_arc() const {
  for (auto first = violations_.begin(); first != violations_.end();) {
    auto last = first;
    while (last + 1 != violations_.end() && last[1].control == last->control &&
           last[1].arc <= last->arc + 1) {
      ++last;
    }
    if (last->arc - first->arc + 1 >= arcs_of_a_singular_run) {
      return SignViolation{first->control, first->arc, first->from, first->worst, last->to};
    }
    first = last + 1;
  }
  return {};
}

} // namespace ocbench::bullock
