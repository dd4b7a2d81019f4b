#include "reproduction/edge_powers/controls.hpp"

#include <cmath>
#include <numbers>

#include "model/guess.hpp"
#include "numerics/mesh.hpp"
#include "numerics/simulation.hpp"

namespace ocbench::edge_powers {
namespace {

constexpr int samples = 6000;

Vector sample_control(const Trajectory& trajectory, double from, double to) {
  const double half = 0.5 * (to - from) / samples;
  const Matrix controls = interpolate(trajectory.times, trajectory.controls,
                                      uniform_mesh(from + half, to - half, samples - 1));
  Vector values(samples);
  for (int i = 0; i < samples; ++i) {
    values[i] = controls[i][0];
  }
  return values;
}

double rms(const Vector& values) {
  double sum = 0;
  for (const double value : values) {
    sum += value * value;
  }
  return std::sqrt(sum / samples);
}

} // namespace

double control_rms(const Trajectory& trajectory, double from, double to) {
  return rms(sample_control(trajectory, from, to));
}

double control_distance(const Trajectory& a, const Trajectory& b) {
  const double from = a.times.front();
  const double to = a.times.back();
  Vector difference = sample_control(a, from, to);
  const Vector other = sample_control(b, from, to);
  for (int i = 0; i < samples; ++i) {
    difference[i] -= other[i];
  }
  return rms(difference) * std::sqrt(to - from);
}

int sign_changes(const Trajectory& trajectory) {
  int changes = 0;
  for (int row = 1; row < trajectory.rows(); ++row) {
    changes += (trajectory.controls[row][0] < 0) != (trajectory.controls[row - 1][0] < 0) ? 1 : 0;
  }
  return changes;
}

Replay replay_printed_control(const Problem& problem) {
  const double junction = 0.75 * std::numbers::pi;
  Vector times = uniform_mesh(0, junction, samples);
  times.insert(times.end(), {junction, *problem.final_time.constant()});
  Replay replay{guessed_trajectory(problem, times)};
  for (int row = 0; row < replay.trajectory.rows(); ++row) {
    replay.trajectory.controls[row][0] = row <= samples ? -std::sin(times[row]) : -1;
  }
  Model model(problem);
  replay.cost = Simulator(model).simulate(replay.trajectory, 20);
  return replay;
}

} // namespace ocbench::edge_powers
