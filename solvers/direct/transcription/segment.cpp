#include "direct/transcription/segment.hpp"

#include <algorithm>
#include <cmath>

namespace ocbench::transcription {
namespace {

/// Keeps rounding from adding an interval to a stretch that is a whole number of them.
constexpr double step_rounding = 1e-9;

void extend_evenly(Vector& mesh, double end, double steps_per_unit) {
  const double start = mesh.back();
  const int steps =
      std::max(1, static_cast<int>(std::ceil((end - start) * steps_per_unit - step_rounding)));
  for (int k = 1; k < steps; ++k) {
    mesh.push_back(start + (end - start) * k / steps);
  }
  mesh.push_back(end);
}

} // namespace

const Variable& Segment::variable(int column) const {
  if (column < states()) {
    return problem.states[column];
  }
  return column < width() ? problem.controls[column - states()]
                          : problem.parameters[column - width()];
}

int Segment::column_of(Symbol symbol) const {
  if (symbol.kind == SymbolKind::state) {
    return symbol.index;
  }
  return symbol.index + (symbol.kind == SymbolKind::control ? states() : width());
}

bool Segment::is_algebraic(int control) const {
  return std::ranges::find(algebraics, control, &Algebraic::control) != algebraics.end();
}

bool Segment::is_equation(int path_relation) const {
  return std::ranges::find(algebraics, path_relation, &Algebraic::equation) != algebraics.end();
}

bool Segment::has_determined_controls() const {
  return std::ranges::any_of(algebraics, &Algebraic::is_control);
}

int step_count(const Meshes& meshes) {
  int steps = 0;
  for (const Vector& mesh : meshes) {
    steps += static_cast<int>(mesh.size()) - 1;
  }
  return steps;
}

Meshes uniform_meshes(const SegmentedProblem& problem, int steps, int least) {
  Meshes meshes;
  for (const Segment& segment : problem.segments) {
    const double span = segment.span();
    const double own_steps = std::max<double>(least, std::round(steps * span));
    const double steps_per_unit = segment.instant ? 0 : own_steps / span;
    Vector& mesh = meshes.emplace_back(1, 0.0);
    for (const Segment::Stop& stop : segment.stops) {
      const double half = stop.jump ? segment.jump_length / 2 : 0;
      extend_evenly(mesh, stop.time - half, steps_per_unit);
      if (stop.jump) {
        mesh.push_back(stop.time + half);
      }
    }
    extend_evenly(mesh, span, steps_per_unit);
  }
  return meshes;
}

int node_of(const Reading& reading, const Vector& mesh) {
  return static_cast<int>(std::ranges::upper_bound(mesh, reading.time) - mesh.begin()) - 1;
}

Vector real_times(const Segment& segment, const Vector& mesh, const Vector& parameters) {
  const double start = time_at(segment.start, parameters);
  const double end = std::max(start, time_at(segment.end, parameters));
  const double span = segment.span();
  Vector times;
  auto stop = segment.stops.begin();
  for (const double node : mesh) {
    while (stop != segment.stops.end() && stop->time < node - segment.jump_length) {
      ++stop;
    }
    const bool on_stop = stop != segment.stops.end() && stop->time <= node + segment.jump_length;
    const double time = on_stop ? stop->real_time : start + (end - start) * (node / span);
    times.push_back(std::clamp(time, times.empty() ? start : times.back(), end));
  }
  times.back() = end;
  return times;
}

} // namespace ocbench::transcription
