#include "numerics/mesh.hpp"

#include <algorithm>

#include "model/guess.hpp"

namespace ocbench {

Vector uniform_mesh(double start, double end, int steps) {
  Vector times(steps + 1, end);
  for (int k = 0; k < steps; ++k) {
    times[k] = start + (end - start) * k / steps;
  }
  return times;
}

Matrix interpolate(const Vector& times, const Matrix& values, const Vector& new_times) {
  Matrix result(static_cast<int>(new_times.size()), values.columns());
  const int last = static_cast<int>(times.size()) - 1;
  int row = 0;
  for (int k = 0; k < result.rows(); ++k) {
    while (row < last && times[row + 1] <= new_times[k]) {
      ++row;
    }
    if (row == last || new_times[k] <= times[row]) {
      std::copy_n(values[row], values.columns(), result[k]);
      continue;
    }
    const double along = (new_times[k] - times[row]) / (times[row + 1] - times[row]);
    for (int i = 0; i < values.columns(); ++i) {
      result[k][i] = values[row][i] + along * (values[row + 1][i] - values[row][i]);
    }
  }
  return result;
}

Trajectory resample(const Trajectory& trajectory, const Vector& times) {
  return {times, interpolate(trajectory.times, trajectory.states, times),
          interpolate(trajectory.times, trajectory.controls, times),
          trajectory.costates.empty() ? Matrix()
                                      : interpolate(trajectory.times, trajectory.costates, times),
          trajectory.parameters};
}

Trajectory starting_trajectory(const Problem& problem, const Request& request,
                               const Vector& times) {
  if (request.warm_start != nullptr && !request.warm_start->trajectory.empty()) {
    return resample(request.warm_start->trajectory, times);
  }
  return guessed_trajectory(problem, times);
}

} // namespace ocbench
