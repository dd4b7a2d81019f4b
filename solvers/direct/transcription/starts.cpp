#include "direct/transcription/starts.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "numerics/mesh.hpp"

namespace ocbench::transcription {
namespace {

/// Dynamics are stiff if a step is so many times their fastest time constant.
constexpr double stiff_step = 10;
constexpr int most_gradings = 12;

/// The next of a sequence that fills [-1, 1] evenly.
double spread(int& count) { return 2 * std::fmod(++count * std::numbers::phi, 1.0) - 1; }

double guess_of(const Variable& variable) {
  return variable.guess.value_or(0).constant().value_or(0);
}

/// For each state that is measured and has no guess, its readings over time.
struct ReadingCurve {
  int state = 0;
  Vector times;
  Matrix values{0, 1};
};

std::vector<ReadingCurve> reading_curves(const NormalForm& form) {
  const NormalPhase& phase = form.phases[0];
  std::vector<ReadingCurve> curves;
  for (int quantity = 0; quantity < static_cast<int>(phase.measured.size()); ++quantity) {
    const auto symbol = as_symbol(phase.measured[quantity]);
    if (!symbol || symbol->kind != SymbolKind::state || phase.problem.states[symbol->index].guess) {
      continue;
    }
    ReadingCurve curve{symbol->index};
    if (const auto& initial = phase.problem.states[symbol->index].initial) {
      curve.times.push_back(std::min(phase.problem.initial_time, form.readings.front().time));
      curve.values.append_row(&*initial);
    }
    for (const Reading& reading : form.readings) {
      if (reading.quantity == quantity) {
        curve.times.push_back(reading.time);
        curve.values.append_row(&reading.value);
      }
    }
    if (!curve.times.empty()) {
      curves.push_back(std::move(curve));
    }
  }
  return curves;
}

} // namespace

Extremal guessed_start(const SegmentedProblem& problem, const Meshes& meshes) {
  Vector parameters(problem.quantity_count - problem.first_parameter());
  for (const Segment& segment : problem.segments) {
    for (int column = segment.width(); column < segment.columns(); ++column) {
      parameters[segment.quantities[column] - problem.first_parameter()] =
          guess_of(segment.variable(column));
    }
  }
  const std::vector<ReadingCurve> curves = reading_curves(*problem.form);
  Extremal start;
  for (std::size_t s = 0; s < meshes.size(); ++s) {
    const Segment& segment = problem.segments[s];
    const Vector times = real_times(segment, meshes[s], parameters);
    const Trajectory guess = guessed_trajectory(*problem.form, segment.phase, times);
    Matrix values(guess.rows(), segment.columns());
    for (int k = 0; k < guess.rows(); ++k) {
      std::copy_n(guess.controls[k], guess.controls.columns(),
                  std::copy_n(guess.states[k], segment.states(), values[k]));
      for (int column = problem.first_parameter(); column < segment.columns(); ++column) {
        values[k][column] = guess_of(segment.variable(column));
      }
    }
    for (const ReadingCurve& curve : curves) {
      const Matrix read = interpolate(curve.times, curve.values, times);
      const Variable& state = segment.variable(curve.state);
      for (int k = 0; k < guess.rows(); ++k) {
        values[k][curve.state] = std::clamp(read[k][0], state.lower, state.upper);
      }
    }
    start.arcs.push_back({meshes[s], std::move(values)});
  }
  return start;
}

Meshes graded_meshes(Meshes meshes, const Scales& scales) {
  for (std::size_t s = 0; s < meshes.size(); ++s) {
    Vector& mesh = meshes[s];
    const double stiffness = scales.segments[s].stiffness;
    if (stiffness * mesh[1] > stiff_step) {
      for (int count = 0; count < most_gradings && stiffness * mesh[1] > 1; ++count) {
        mesh.insert(mesh.begin() + 1, mesh[1] / 2);
      }
    }
  }
  return meshes;
}

void hold_controls(const SegmentedProblem& problem, double value, Extremal& start) {
  for (std::size_t s = 0; s < start.arcs.size(); ++s) {
    const Segment& segment = problem.segments[s];
    Matrix& values = start.arcs[s].values;
    for (int column = segment.states(); column < segment.width(); ++column) {
      if (segment.is_algebraic(column - segment.states())) {
        continue;
      }
      const Variable& control = segment.variable(column);
      const double nearest = std::clamp(value, control.lower, control.upper);
      const double held =
          std::isfinite(nearest) ? nearest : std::clamp(0.0, control.lower, control.upper);
      for (int k = 0; k < values.rows(); ++k) {
        values[k][column] = held;
      }
    }
  }
}

void disturb(const SegmentedProblem& problem, const Scales& scales, int variant, Extremal& start) {
  // Each quantity has two numbers, the same in all segments.
  int count = 7 * variant;
  Matrix draws(problem.quantity_count, 2);
  for (int quantity = problem.shared().state_count(); quantity < draws.rows(); ++quantity) {
    draws[quantity][0] = spread(count) * scales.quantities[quantity];
    draws[quantity][1] = spread(count) * scales.quantities[quantity];
  }
  // Too long a duration is the safer mistake, since it leaves the end point within reach.
  const double factor = std::pow(4, variant % 3 == 2 ? -1 : 1 + variant % 3);
  double elapsed = 0;
  for (std::size_t s = 0; s < start.arcs.size(); ++s) {
    const Segment& segment = problem.segments[s];
    Arc& arc = start.arcs[s];
    for (int column = segment.states(); column < segment.columns(); ++column) {
      const Variable& variable = segment.variable(column);
      const double* draw = draws[segment.quantities[column]];
      for (int k = 0; k <= arc.steps(); ++k) {
        double& value = arc.values[k][column];
        if (column < segment.width()) {
          value += (draw[0] + draw[1] * std::cos(std::numbers::pi * (elapsed + arc.mesh[k]))) / 2;
        } else {
          value = value == 0 ? draw[0] : value * factor;
        }
        value = std::clamp(value, variable.lower, variable.upper);
      }
    }
    elapsed += segment.span();
  }
}

} // namespace ocbench::transcription
