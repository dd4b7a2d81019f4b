#include "direct/transcription/extremal.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "reformulation/time_scaling.hpp"

namespace ocbench::transcription {
namespace {

int density_column(const Formulation& form, const MidpointRow& row) {
  return row.index + (row.is_state_bound ? 0 : form.width() + form.parameters);
}

// The derivative of an interval's Lagrangian by its first state is the costate there, to the
// scheme's full order, and that by its last state is minus the costate there.
void read_intervals(StagedProgram& program, const PrimalDual& point, Extremal& extremal) {
  const Formulation& form = program.formulation();
  const int n = form.states;
  const Matrix values = program.interval_values(point);
  extremal.costates = Matrix(program.steps(), 3 * n);
  extremal.interval_costs.resize(program.steps());
  for (int k = 0; k < program.steps(); ++k) {
    const double* gradient = values[k] + 1 + form.interval.rows;
    extremal.interval_costs[k] = values[k][0];
    for (int i = 0; i < n; ++i) {
      extremal.costates[k][i] = gradient[i];
      extremal.costates[k][n + i] = point.multipliers[program.intervals().row(i, k)];
      extremal.costates[k][2 * n + i] = -gradient[form.interval.columns - n + i];
    }
  }
}

Matrix densities_of(const StagedProgram& program, const PrimalDual& point) {
  const Formulation& form = program.formulation();
  const int columns = form.node.columns;
  const Vector& shares = program.node_shares();
  Matrix densities(program.nodes(), columns + form.node.rows);
  for (int k = 0; k < program.nodes(); ++k) {
    const double inverse = 1 / shares[k];
    for (int i = 0; i < columns; ++i) {
      densities[k][i] =
          point.bound_multipliers[program.path().variable(i, k)] * (i < form.width() ? inverse : 1);
    }
    for (int i = 0; i < form.node.rows; ++i) {
      densities[k][columns + i] = point.multipliers[program.path().row(i, k)] * inverse;
    }
  }
  int row = form.states;
  for (const MidpointRow& midpoint : form.midpoint_rows) {
    const int column = density_column(form, midpoint);
    for (int k = 0; k < program.steps(); ++k) {
      const double half = point.multipliers[program.intervals().row(row, k)] / 2;
      densities[k][column] += half / shares[k];
      densities[k + 1][column] += half / shares[k + 1];
    }
    ++row;
  }
  return densities;
}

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

void move_values(const StagedProgram& program, const Extremal& from, const Matrix& rates,
                 Vector& variables) {
  locate(from.mesh, program.mesh(), [&](int j, int k, double along) {
    const double length = from.mesh[k + 1] - from.mesh[k];
    for (int i = 0; i < from.values.columns(); ++i) {
      const double rise = from.values[k + 1][i] - from.values[k][i];
      double value = from.values[k][i] + along * rise;
      if (i < rates.columns()) {
        value += along * (1 - along) *
                 ((1 - along) * (length * rates[k][i] - rise) -
                  along * (length * rates[k + 1][i] - rise));
      }
      variables[program.path().variable(i, j)] = value;
    }
  });
}

void move_multipliers(const StagedProgram& program, const Extremal& from, PrimalDual& point) {
  const Formulation& form = program.formulation();
  const int n = form.states;
  const int columns = form.node.columns;
  // Simpson's rule gives the midpoint two thirds of a density.
  Vector at_nodes(from.densities.columns(), 1);
  for (const MidpointRow& row : form.midpoint_rows) {
    at_nodes[density_column(form, row)] = 1.0 / 3;
  }
  const auto density = [&](int k, double along, int column) {
    return (1 - along) * from.densities[k][column] + along * from.densities[k + 1][column];
  };
  locate(from.mesh, program.mesh(), [&](int j, int k, double along) {
    const double share = program.node_shares()[j];
    for (int i = 0; i < columns; ++i) {
      point.bound_multipliers[program.path().variable(i, j)] =
          density(k, along, i) * (i < form.width() ? share * at_nodes[i] : 1);
    }
    for (int i = 0; i < form.node.rows; ++i) {
      point.multipliers[program.path().row(i, j)] =
          density(k, along, columns + i) * share * at_nodes[columns + i];
    }
  });
  Vector middles(program.steps());
  for (int j = 0; j < program.steps(); ++j) {
    middles[j] = program.mesh()[j] + program.lengths()[j] / 2;
  }
  locate(from.mesh, middles, [&](int j, int k, double along) {
    const double* costates = from.costates[k];
    int row = 0;
    for (; row < n; ++row) {
      point.multipliers[program.intervals().row(row, j)] =
          costates[n + row] + (along - 0.5) * (costates[2 * n + row] - costates[row]);
    }
    for (const MidpointRow& midpoint : form.midpoint_rows) {
      point.multipliers[program.intervals().row(row++, j)] =
          density(k, along, density_column(form, midpoint)) * program.lengths()[j] * 2 / 3;
    }
  });
  std::copy(from.terminal_multipliers.begin(), from.terminal_multipliers.end(),
            point.multipliers.begin() + program.end().first_row);
}

Table multiplier_table(const Problem& problem, const Extremal& extremal) {
  struct Source {
    int column;
    double sign; ///< of the part that is shown; 0 for both
  };
  Table table{{"t"}, {}};
  std::vector<Source> sources;
  int column = 0;
  const auto add_bounds = [&](const Variable& variable) {
    if (variable.lower > -infinity) {
      table.columns.push_back("lower_" + variable.name);
      sources.push_back({column, -1});
    }
    if (variable.upper < infinity) {
      table.columns.push_back("upper_" + variable.name);
      sources.push_back({column, 1});
    }
    ++column;
  };
  std::for_each(problem.states.begin(), problem.states.end(), add_bounds);
  std::for_each(problem.controls.begin(), problem.controls.end(), add_bounds);
  column += problem.parameter_count();
  for (std::size_t i = 0; i < problem.path.size(); ++i) {
    table.columns.push_back(fmt::format("path_{}", i));
    sources.push_back({column++, 0});
  }
  table.values = Matrix(extremal.steps() + 1, static_cast<int>(table.columns.size()));
  for (int k = 0; k < table.values.rows(); ++k) {
    double* entry = table.values[k];
    *entry++ = extremal.mesh[k];
    for (const Source& source : sources) {
      const double density = extremal.densities[k][source.column];
      *entry++ = source.sign == 0 ? density : std::max(0.0, source.sign * density);
    }
  }
  return table;
}

Matrix node_costates(const Extremal& extremal, int states) {
  const int steps = extremal.steps();
  Matrix costates(steps + 1, states);
  for (int k = 0; k < steps; ++k) {
    for (int i = 0; i < states; ++i) {
      costates[k][i] += (k == 0 ? 1 : 0.5) * extremal.costates[k][i];
      costates[k + 1][i] += (k + 1 == steps ? 1 : 0.5) * extremal.costates[k][2 * states + i];
    }
  }
  return costates;
}

} // namespace

Extremal to_extremal(StagedProgram& program, const PrimalDual& point, double cost) {
  const Formulation& form = program.formulation();
  Extremal extremal{program.mesh(), Matrix(program.nodes(), form.node.columns)};
  for (int k = 0; k < program.nodes(); ++k) {
    for (int i = 0; i < form.node.columns; ++i) {
      extremal.values[k][i] = point.variables[program.path().variable(i, k)];
    }
  }
  if (form.last_controls_unused()) {
    const int last = program.steps();
    std::copy_n(extremal.values[last - 1] + form.states, form.controls,
                extremal.values[last] + form.states);
  }
  read_intervals(program, point, extremal);
  extremal.densities = densities_of(program, point);
  extremal.terminal_multipliers.assign(point.multipliers.begin() + program.end().first_row,
                                       point.multipliers.end());
  extremal.cost = cost;
  return extremal;
}

PrimalDual to_point(const StagedProgram& program, const Extremal& extremal, const Matrix& rates) {
  PrimalDual point{Vector(program.variable_count()), Vector(program.row_count()),
                   Vector(program.variable_count())};
  move_values(program, extremal, rates, point.variables);
  if (extremal.has_multipliers()) {
    move_multipliers(program, extremal, point);
  }
  return point;
}

Extremal to_guess(const Trajectory& trajectory) {
  const int states = trajectory.states.columns();
  const int controls = trajectory.controls.columns();
  Extremal guess{trajectory.times,
                 Matrix(trajectory.rows(),
                        states + controls + static_cast<int>(trajectory.parameters.size()))};
  const double start = trajectory.times.front();
  for (int k = 0; k < trajectory.rows(); ++k) {
    guess.mesh[k] = (trajectory.times[k] - start) / (trajectory.times.back() - start);
    double* next = std::copy_n(trajectory.states[k], states, guess.values[k]);
    next = std::copy_n(trajectory.controls[k], controls, next);
    std::copy(trajectory.parameters.begin(), trajectory.parameters.end(), next);
  }
  return guess;
}

void write_answer(const Problem& problem, const Extremal& extremal, Solution& solution) {
  const int n = problem.state_count();
  const int m = problem.control_count();
  const int rows = extremal.steps() + 1;
  Trajectory& answer = solution.trajectory;
  answer = {extremal.mesh, Matrix(rows, n), Matrix(rows, m), Matrix(),
            Vector(extremal.values[0] + n + m, extremal.values[0] + extremal.values.columns())};
  for (int k = 0; k < rows; ++k) {
    for (int i = 0; i < n; ++i) {
      answer.states[k][i] = extremal.values[k][i];
    }
    for (int i = 0; i < m; ++i) {
      answer.controls[k][i] = extremal.values[k][n + i];
    }
  }
  solution.steps = extremal.steps();
  if (extremal.has_multipliers()) {
    answer.costates = node_costates(extremal, n);
    solution.claimed_cost = extremal.cost;
    solution.terminal_multipliers = extremal.terminal_multipliers;
    solution.tables["multipliers"] = multiplier_table(problem, extremal);
  }
  restore_time(problem, solution);
}

} // namespace ocbench::transcription
