#include "direct/transcription/extremal.hpp"

#include <algorithm>
#include <utility>

namespace ocbench::transcription {
namespace {

void read_values(const MeshedSegment& segment, const PrimalDual& point, Arc& arc) {
  const Formulation& form = segment.form;
  arc.values = Matrix(segment.nodes(), form.segment.columns());
  for (int k = 0; k < segment.nodes(); ++k) {
    for (int i = 0; i < arc.values.columns(); ++i) {
      arc.values[k][i] = point.variables[segment.variable(i, k)];
    }
  }
  if (form.last_controls_unused()) {
    const int last = segment.steps();
    std::copy_n(arc.values[last - 1] + form.states, form.controls, arc.values[last] + form.states);
  }
}

/// The states follow the cubics that have their rates at both nodes.
void bend_by_rates(Formulation& form, Arc& arc) {
  const int columns = arc.values.columns();
  Matrix inputs(arc.values.rows(), columns + 1);
  for (int k = 0; k < inputs.rows(); ++k) {
    *std::copy_n(arc.values[k], columns, inputs[k]) = arc.mesh[k];
  }
  Matrix rates(inputs.rows(), form.states);
  form.rates.evaluate_many(inputs.rows(), inputs.data(), inputs.columns(), rates.data(),
                           form.states);
  for (int k = 0; k < arc.steps(); ++k) {
    for (int i = 0; i < form.states; ++i) {
      const double rise = arc.values[k + 1][i] - arc.values[k][i];
      arc.bends[k][i] = arc.length(k) * rates[k][i] - rise;
      arc.bends[k][form.width() + i] = rise - arc.length(k) * rates[k + 1][i];
    }
  }
}

/// A variable follows the polynomial through its nodes and its one or two inner values.
void bend_by_inner_values(const MeshedSegment& segment, const PrimalDual& point, Arc& arc) {
  const Formulation& form = segment.form;
  Vector earlier(form.width()); // the position of each column's first inner value, once it is met
  int index = 0;
  for (const auto* points : {&form.inner_controls, &form.inner_states}) {
    for (const InnerPoint& inner : *points) {
      const double* values = &point.variables[segment.inner_variable(index++, 0)];
      const double s = inner.position;
      const double first = std::exchange(earlier[inner.column], s);
      const bool bezier = form.is_bezier_point(inner);
      const double factor = bezier ? 2 : 1 / (s * (1 - s));
      for (int k = 0; k < segment.steps(); ++k) {
        const double bend = form.segment.is_jump(segment.lengths[k])
                                ? 0
                                : factor * (values[k] - arc.chord(k, s, inner.column));
        double& a = arc.bends[k][inner.column];
        const double slope = first > 0 ? (bend - a) / (s - first) : 0;
        a = bend - s * slope;
        arc.bends[k][form.width() + inner.column] = a + slope;
      }
    }
  }
}

// The derivative of an interval's Lagrangian by its first state is the costate there, to the
// scheme's full order, and that by its last state is minus the costate there.
void read_costates(StagedProgram& program, const MeshedSegment& segment, const PrimalDual& point,
                   Arc& arc) {
  const Formulation& form = segment.form;
  const int n = form.states;
  const int inner = static_cast<int>(form.inner_states.size());
  const Matrix values = program.values_of(segment.intervals, point);
  arc.costates = Matrix(segment.steps(), 3 * n);
  arc.interval_costs.resize(segment.steps());
  for (int k = 0; k < segment.steps(); ++k) {
    const double* gradient = values[k] + 1 + form.interval.rows;
    const auto multiplier = [&](int row) {
      return point.multipliers[segment.intervals.row(row, k)];
    };
    arc.interval_costs[k] = values[k][0];
    for (int i = 0; i < n; ++i) {
      arc.costates[k][i] = gradient[i];
      arc.costates[k][n + i] = multiplier(inner + i);
      arc.costates[k][2 * n + i] = -gradient[form.interval.columns - n + i];
    }
    for (int row = 0; row < inner; ++row) {
      const InnerPoint& state = form.inner_states[row];
      arc.costates[k][n + state.column] += state.position * multiplier(row);
    }
  }
}

void read_densities(const MeshedSegment& segment, const PrimalDual& point, Arc& arc) {
  const Formulation& form = segment.form;
  const int columns = form.node.columns;
  const Vector& shares = segment.node_shares;
  arc.densities = Matrix(segment.nodes(), columns + form.node.rows);
  for (int k = 0; k < segment.nodes(); ++k) {
    const double inverse = 1 / shares[k];
    for (int i = 0; i < columns; ++i) {
      arc.densities[k][i] =
          point.bound_multipliers[segment.variable(i, k)] * (i < form.width() ? inverse : 1);
    }
    for (int i = 0; i < form.node.rows; ++i) {
      arc.densities[k][columns + i] = point.multipliers[segment.path.row(i, k)] * inverse;
    }
  }
  const auto share_out = [&](const InnerPoint& inner, const double* multipliers) {
    for (int k = 0; k < segment.steps(); ++k) {
      arc.densities[k][inner.column] += multipliers[k] * (1 - inner.position) / shares[k];
      arc.densities[k + 1][inner.column] += multipliers[k] * inner.position / shares[k + 1];
    }
  };
  int row = form.defects();
  for (const InnerPoint& inner : form.inner_rows) {
    share_out(inner, &point.multipliers[segment.intervals.row(row++, 0)]);
  }
  int index = 0;
  for (const auto* points : {&form.inner_controls, &form.inner_states}) {
    for (const InnerPoint& inner : *points) {
      share_out(inner, &point.bound_multipliers[segment.inner_variable(index++, 0)]);
    }
  }
}

Vector multipliers_of(const Part& part, const PrimalDual& point) {
  return {point.multipliers.begin() + part.first_row, point.multipliers.begin() + part.end_row()};
}

} // namespace

Meshes Extremal::meshes() const {
  Meshes found;
  for (const Arc& arc : arcs) {
    found.push_back(arc.mesh);
  }
  return found;
}

int Extremal::steps() const {
  int count = 0;
  for (const Arc& arc : arcs) {
    count += arc.steps();
  }
  return count;
}

Extremal to_extremal(StagedProgram& program, const PrimalDual& point, double cost) {
  Extremal extremal{.cost = cost};
  for (const MeshedSegment& segment : program.segments()) {
    Arc& arc = extremal.arcs.emplace_back(Arc{segment.mesh});
    read_values(segment, point, arc);
    arc.bends = Matrix(segment.steps(), 2 * segment.form.width());
    if (segment.form.inner_states.empty()) {
      bend_by_rates(segment.form, arc);
    }
    bend_by_inner_values(segment, point, arc);
    read_costates(program, segment, point, arc);
    read_densities(segment, point, arc);
    arc.link_multipliers = multipliers_of(segment.links, point);
    arc.terminal_multipliers = multipliers_of(segment.end, point);
    extremal.quadratic_controls =
        extremal.quadratic_controls || segment.form.scheme == Scheme::radau;
  }
  return extremal;
}

Vector parameters_of(const SegmentedProblem& problem, const Extremal& extremal) {
  Vector parameters(problem.shared().parameters.size());
  for (std::size_t s = problem.segments.size(); s-- > 0;) {
    const Segment& segment = problem.segments[s];
    for (int column = segment.width(); column < segment.columns(); ++column) {
      const std::size_t index = segment.quantities[column] - problem.first_parameter();
      if (index < parameters.size()) {
        parameters[index] = extremal.arcs[s].values[0][column];
      }
    }
  }
  return parameters;
}

} // namespace ocbench::transcription
