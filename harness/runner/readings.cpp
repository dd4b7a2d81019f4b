#include "runner/readings.hpp"

#include <cmath>

#include "model/normal_form.hpp"
#include "model/sampled_function.hpp"

namespace ocbench {
namespace {

/// The inputs in the order of `sample_inputs`. What the trajectory lacks is NaN.
Vector inputs_at(const Problem& problem, const Trajectory& trajectory, int row) {
  Vector inputs;
  const auto add = [&](const Matrix& part, int columns) {
    for (int i = 0; i < columns; ++i) {
      inputs.push_back(!part.empty() && i < part.columns() ? part[row][i] : std::nan(""));
    }
  };
  add(trajectory.states, problem.state_count());
  add(trajectory.controls, problem.control_count());
  inputs.insert(inputs.end(), trajectory.parameters.begin(), trajectory.parameters.end());
  inputs.push_back(trajectory.times[row]);
  return inputs;
}

} // namespace

Vector inner_phase_boundaries(const Problem& problem, const Vector& parameters) {
  if (problem.phases.size() < 2 || parameters.size() != problem.parameters.size()) {
    return {};
  }
  const Vector all = phase_boundaries(problem, parameters);
  return {all.begin() + 1, all.end() - 1};
}

std::vector<Readings> readings_along(const Problem& problem, const Trajectory& trajectory) {
  if (problem.measurements.empty() || trajectory.empty() ||
      trajectory.parameters.size() != problem.parameters.size()) {
    return {};
  }
  std::vector<Readings> all;
  all.reserve(problem.measurements.size());
  for (const Problem::Measurement& measurement : problem.measurements) {
    all.push_back({measurement.name, measurement.times, measurement.values});
  }
  const NormalForm form = normal_form(problem);
  const Vector boundaries = phase_boundaries(form, trajectory.parameters);
  std::vector<Function> models;
  models.reserve(form.phases.size());
  for (const NormalPhase& phase : form.phases) {
    models.emplace_back(sample_inputs(phase.problem), phase.measured);
  }
  Vector values(all.size());
  for (int row = 0; row < trajectory.rows(); ++row) {
    const double time = trajectory.times[row];
    // The second of two rows at one time shows the values just after it.
    const bool after = row > 0 && trajectory.times[row - 1] == time;
    const int phase = phase_at(boundaries, after ? std::nextafter(time, infinity) : time);
    models[phase](inputs_at(form.phases[phase].problem, trajectory, row).data(), values.data());
    for (std::size_t i = 0; i < all.size(); ++i) {
      all[i].model.push_back(values[i]);
    }
  }
  return all;
}

} // namespace ocbench
