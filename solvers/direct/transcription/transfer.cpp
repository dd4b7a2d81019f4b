#include "direct/transcription/transfer.hpp"

#include <algorithm>
#include <numeric>

#include "numerics/mesh.hpp"

namespace ocbench::transcription {
namespace {

/// Calls `visit(j, k, along)` with the interval k of `mesh` in which each ascending time j lies.
template <typename Visit>
void locate(const Vector& mesh, const Vector& times, const Visit& visit) {
  int k = 0;
  for (int j = 0; j < static_cast<int>(times.size()); ++j) {
    while (k + 2 < static_cast<int>(mesh.size()) && mesh[k + 1] <= times[j]) {
      ++k;
    }
    const double length = mesh[k + 1] - mesh[k];
    visit(j, k, length > 0 ? (times[j] - mesh[k]) / length : 1.0);
  }
}

/// The same for the time at one position in each of a segment's intervals.
template <typename Visit>
void locate_inside(const Arc& from, const MeshedSegment& segment, double position,
                   const Visit& visit) {
  Vector times(segment.steps());
  for (int j = 0; j < segment.steps(); ++j) {
    times[j] = segment.mesh[j] + segment.lengths[j] * position;
  }
  locate(from.mesh, times, visit);
}

void move_values(const MeshedSegment& segment, const Arc& from, Between between,
                 Vector& variables) {
  const Formulation& form = segment.form;
  const auto value = [&](int k, double along, int column) {
    return between == Between::curves ? from.curve(k, along, column) : from.chord(k, along, column);
  };
  locate(from.mesh, segment.mesh, [&](int j, int k, double along) {
    for (int i = 0; i < from.values.columns(); ++i) {
      variables[segment.variable(i, j)] = value(k, along, i);
    }
  });
  int index = 0;
  for (const auto* points : {&form.inner_controls, &form.inner_states}) {
    for (const InnerPoint& inner : *points) {
      double* target = &variables[segment.inner_variable(index++, 0)];
      const double* nodes = &variables[segment.variable(inner.column, 0)];
      const bool bezier = form.is_bezier_point(inner);
      locate_inside(from, segment, inner.position, [&](int j, int k, double along) {
        const double own = value(k, along, inner.column);
        target[j] = bezier ? 2 * own - (nodes[j] + nodes[j + 1]) / 2 : own;
      });
    }
  }
}

// The multiplier of a defect is the costate in the middle of its interval. Those of Radau's three
// defects follow from the costate's change, by the tableau's condition D(1).
void move_costates(const MeshedSegment& segment, const Arc& from, Vector& multipliers) {
  const Formulation& form = segment.form;
  const int n = form.states;
  const int inner = static_cast<int>(form.inner_states.size());
  locate_inside(from, segment, 0.5, [&](int j, int k, double along) {
    const double* costates = from.costates[k];
    const auto multiplier = [&](int row) -> double& {
      return multipliers[segment.intervals.row(row, j)];
    };
    for (int i = 0; i < n; ++i) {
      multiplier(inner + i) = costates[n + i] + (along - 0.5) * (costates[2 * n + i] - costates[i]);
    }
    for (int row = 0; row < inner; ++row) {
      const auto [i, position, weight] = form.inner_states[row];
      const double change =
          (costates[2 * n + i] - costates[i]) * segment.lengths[j] / from.length(k);
      multiplier(row) = -weight * change;
      multiplier(inner + i) += position * weight * change;
    }
  });
}

void move_densities(const MeshedSegment& segment, const Arc& from, PrimalDual& point) {
  const Formulation& form = segment.form;
  const int columns = form.node.columns;
  Vector at_nodes(from.densities.columns(), 1); // the share that the inner points leave
  const auto move_inner = [&](const InnerPoint& inner, double* multipliers) {
    at_nodes[inner.column] -= inner.weight;
    locate_inside(from, segment, inner.position, [&](int j, int k, double along) {
      multipliers[j] = from.density(k, along, inner.column) * segment.lengths[j] * inner.weight;
    });
  };
  int row = form.defects();
  for (const InnerPoint& inner : form.inner_rows) {
    move_inner(inner, &point.multipliers[segment.intervals.row(row++, 0)]);
  }
  int index = 0;
  for (const auto* points : {&form.inner_controls, &form.inner_states}) {
    for (const InnerPoint& inner : *points) {
      move_inner(inner, &point.bound_multipliers[segment.inner_variable(index++, 0)]);
    }
  }
  locate(from.mesh, segment.mesh, [&](int j, int k, double along) {
    const double share = segment.node_shares[j];
    for (int i = 0; i < columns; ++i) {
      point.bound_multipliers[segment.variable(i, j)] =
          from.density(k, along, i) * (i < form.width() ? share * at_nodes[i] : 1);
    }
    for (int i = 0; i < form.node.rows; ++i) {
      point.multipliers[segment.path.row(i, j)] =
          from.density(k, along, columns + i) * share * at_nodes[columns + i];
    }
  });
}

/// On the parabola that has the costate's values at both ends, and its mean.
double costate_at(const Arc& arc, int k, double along, int state) {
  const int n = arc.costates.columns() / 3;
  const double start = arc.costates[k][state];
  const double end = arc.costates[k][2 * n + state];
  return start + along * (end - start) +
         6 * along * (1 - along) * (arc.costates[k][n + state] - (start + end) / 2);
}

} // namespace

PrimalDual to_point(const StagedProgram& program, const Extremal& extremal, Between between) {
  PrimalDual point{Vector(program.variable_count()), Vector(program.row_count()),
                   Vector(program.variable_count())};
  auto arc = extremal.arcs.begin();
  for (const MeshedSegment& segment : program.segments()) {
    move_values(segment, *arc, between, point.variables);
    if (extremal.has_multipliers()) {
      move_costates(segment, *arc, point.multipliers);
      move_densities(segment, *arc, point);
      std::ranges::copy(arc->link_multipliers, point.multipliers.begin() + segment.links.first_row);
      std::ranges::copy(arc->terminal_multipliers,
                        point.multipliers.begin() + segment.end.first_row);
    }
    ++arc;
  }
  return point;
}

Extremal resampled(const Extremal& extremal, const Meshes& meshes) {
  Extremal result;
  for (std::size_t s = 0; s < meshes.size(); ++s) {
    const Arc& arc = extremal.arcs[s];
    result.arcs.push_back({meshes[s], interpolate(arc.mesh, arc.values, meshes[s])});
  }
  return result;
}

Arc subdivided(const Arc& arc, const std::vector<int>& parts) {
  const int steps = std::accumulate(parts.begin(), parts.end(), 0);
  const int n = arc.costates.columns() / 3;
  Arc result{.values = Matrix(steps + 1, arc.values.columns()),
             .costates = Matrix(steps, 3 * n),
             .densities = Matrix(steps + 1, arc.densities.columns()),
             .link_multipliers = arc.link_multipliers,
             .terminal_multipliers = arc.terminal_multipliers};
  const auto add_node = [&](int k, double along) {
    const int row = static_cast<int>(result.mesh.size());
    result.mesh.push_back(along == 1 ? arc.mesh[k + 1] : arc.mesh[k] + along * arc.length(k));
    for (int i = 0; i < arc.values.columns(); ++i) {
      result.values[row][i] = arc.curve(k, along, i);
    }
    for (int i = 0; i < arc.densities.columns(); ++i) {
      result.densities[row][i] = arc.density(k, along, i);
    }
    return row;
  };
  for (int k = 0; k < arc.steps(); ++k) {
    for (int part = 0; part < parts[k]; ++part) {
      result.interval_costs.push_back(arc.interval_costs[k] / parts[k]);
      double* costates = result.costates[add_node(k, static_cast<double>(part) / parts[k])];
      for (int i = 0; i < 3 * n; ++i) {
        const int half_parts = 2 * part + i / n;
        costates[i] = costate_at(arc, k, 0.5 * half_parts / parts[k], i % n);
      }
    }
  }
  add_node(arc.steps() - 1, 1);
  return result;
}

} // namespace ocbench::transcription
