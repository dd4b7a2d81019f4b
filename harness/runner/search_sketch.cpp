#include "runner/search_sketch.hpp"

#include <algorithm>

#include "model/guess.hpp"
#include "numerics/mesh.hpp"

namespace ocbench {
namespace {

/// More intervals place switches more finely, and make each simulation slower.
constexpr int steps_in_all = 50;
constexpr int least_phase_steps = 6;
/// A guess has a term for each row, so a longer trajectory is sampled at so many intervals.
constexpr int most_guess_steps = 200;
/// A phase's ends are read this share of its length inside it, to be on the right side of a jump.
constexpr double inward = 1e-9;

int steps_of(const NormalForm& form) {
  return std::max(least_phase_steps, steps_in_all / form.phase_count());
}

Vector times_of(const NormalForm& form, const Vector& parameters, int steps) {
  const Vector boundaries = phase_boundaries(form, parameters);
  Vector times;
  for (int phase = 0; phase < form.phase_count(); ++phase) {
    const Vector mesh = uniform_mesh(boundaries[phase], boundaries[phase + 1], steps);
    times.insert(times.end(), mesh.begin(), mesh.end());
  }
  return times;
}

/// A column as a formula in time. Each of `ramps` rises from 0 to 1 over one interval.
Expression polyline(const Matrix& values, int column, const std::vector<Expression>& ramps) {
  Expression sum = values[0][column];
  for (int row = 1; row < values.rows(); ++row) {
    if (const double rise = values[row][column] - values[row - 1][column]; rise != 0) {
      sum = sum + rise * ramps[row - 1];
    }
  }
  return sum;
}

} // namespace

Sketch guessed_sketch(const Problem& problem, const NormalForm& form) {
  Sketch sketch{steps_of(form), Matrix(0, form.phases[0].problem.state_count()),
                Matrix(0, problem.control_count()), guessed_parameters(problem)};
  const Vector boundaries = phase_boundaries(form, sketch.parameters);
  for (int phase = 0; phase < form.phase_count(); ++phase) {
    const Trajectory guess = guessed_trajectory(
        form, phase, uniform_mesh(boundaries[phase], boundaries[phase + 1], sketch.steps));
    for (int row = 0; row < guess.rows(); ++row) {
      sketch.states.append_row(guess.states[row]);
      sketch.controls.append_row(guess.controls[row]);
    }
  }
  return sketch;
}

Sketch sketch_of(const Problem& problem, const NormalForm& form, const Trajectory& trajectory) {
  Sketch sketch = guessed_sketch(problem, form);
  sketch.parameters = trajectory.parameters;
  Vector times = times_of(form, sketch.parameters, sketch.steps);
  for (int last = sketch.steps; last < sketch.rows(); last += sketch.steps + 1) {
    const double margin = inward * (times[last] - times[last - sketch.steps]);
    times[last - sketch.steps] += margin;
    times[last] -= margin;
  }
  const Matrix states = interpolate(trajectory.times, trajectory.states, times);
  for (int row = 0; row < sketch.rows(); ++row) {
    std::copy_n(states[row], form.own_states, sketch.states[row]);
  }
  if (problem.control_count() > 0) {
    sketch.controls = interpolate(trajectory.times, trajectory.controls, times);
  }
  return sketch;
}

Trajectory to_trajectory(const NormalForm& form, const Sketch& sketch) {
  Trajectory trajectory{times_of(form, sketch.parameters, sketch.steps), Matrix(0, form.own_states),
                        sketch.controls, Matrix(), sketch.parameters};
  for (int row = 0; row < sketch.rows(); ++row) {
    trajectory.states.append_row(sketch.states[row]);
  }
  return trajectory;
}

Problem with_guesses(Problem problem, const Trajectory& start) {
  const double length = start.times.back() - start.times.front();
  const Trajectory rows = start.rows() <= most_guess_steps + 1
                              ? start
                              : resample(start, uniform_mesh(start.times.front(),
                                                             start.times.back(), most_guess_steps));
  std::vector<Expression> ramps;
  for (int row = 1; row < rows.rows(); ++row) {
    const double width = std::max(rows.times[row] - rows.times[row - 1], inward * length);
    ramps.push_back(width > 0 ? min(1, max(0, (Expression::time() - rows.times[row - 1]) / width))
                              : Expression());
  }
  for (int i = 0; i < problem.state_count(); ++i) {
    problem.states[i].guess = polyline(rows.states, i, ramps);
  }
  for (int i = 0; i < problem.control_count(); ++i) {
    problem.controls[i].guess = polyline(rows.controls, i, ramps);
  }
  for (int i = 0; i < problem.parameter_count(); ++i) {
    problem.parameters[i].guess = start.parameters[i];
  }
  for (Problem::Phase& phase : problem.phases) {
    for (auto* changes : {&phase.states, &phase.controls}) {
      for (auto& entry : *changes) {
        entry.second.guess.reset();
      }
    }
  }
  std::erase_if(problem.texts, [](const auto& text) { return text.first.ends_with(".guess"); });
  return problem;
}

} // namespace ocbench
