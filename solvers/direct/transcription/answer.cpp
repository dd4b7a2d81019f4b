#include "direct/transcription/answer.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "direct/transcription/fixed_times.hpp"

namespace ocbench::transcription {
namespace {

/// A copy of a boundary may differ from the others within the tolerance, which must not put the
/// phases out of order.
Vector ordered_parameters(const SegmentedProblem& problem, const Extremal& extremal) {
  Vector parameters = parameters_of(problem, extremal);
  double earlier = -infinity;
  for (int i = 0; i <= problem.form->phase_count(); ++i) {
    const Expression boundary = phase_boundary(*problem.form, i);
    earlier = std::max(earlier, time_at(boundary, parameters));
    if (const auto symbol = as_symbol(boundary)) {
      parameters[symbol->index] = earlier;
    }
  }
  return parameters;
}

/// Calls `visit(segment, arc, node)` for each row of the trajectory.
template <typename Visit>
void for_each_row(const SegmentedProblem& problem, const Extremal& extremal, const Visit& visit) {
  for (std::size_t s = 0; s < problem.segments.size(); ++s) {
    const Segment& segment = problem.segments[s];
    for (int k = 0; !segment.instant && k <= extremal.arcs[s].steps(); ++k) {
      visit(segment, extremal.arcs[s], k);
    }
  }
}

/// Each side of a jump has its own costates. Any other inner node has the mean of both sides.
Matrix node_costates(const SegmentedProblem& problem, const Extremal& extremal) {
  Matrix costates(0, problem.form->own_states);
  Vector row(costates.columns());
  for_each_row(problem, extremal, [&](const Segment& segment, const Arc& arc, int k) {
    const bool before = k > 0 && !segment.is_jump(arc.length(k - 1));
    const bool after = k < arc.steps() && !segment.is_jump(arc.length(k));
    const double share = before && after ? 0.5 : 1;
    for (int i = 0; i < costates.columns(); ++i) {
      row[i] = (before ? share * arc.costates[k - 1][2 * segment.states() + i] : 0) +
               (after ? share * arc.costates[k][i] : 0);
    }
    costates.append_row(row.data());
  });
  return costates;
}

Table multiplier_table(const SegmentedProblem& problem, const Extremal& extremal,
                       const Trajectory& answer) {
  struct Bound {
    int column;
    double sign;
  };
  const NormalForm& form = *problem.form;
  const int states = problem.shared().state_count();
  Table table{{"t"}, {}};
  std::vector<Bound> bounds;
  for (int column = 0; column < problem.first_parameter(); ++column) {
    if (column >= form.own_states && column < states) {
      continue;
    }
    for (const double sign : {-1.0, 1.0}) {
      const auto has_bound = [&](const Segment& segment) {
        const Variable& variable = segment.variable(column);
        return !segment.instant &&
               (sign < 0 ? variable.lower > -infinity : variable.upper < infinity);
      };
      if (std::ranges::any_of(problem.segments, has_bound)) {
        table.columns.push_back((sign < 0 ? "lower_" : "upper_") +
                                problem.segments[0].variable(column).name);
        bounds.push_back({column, sign});
      }
    }
  }
  std::size_t most_path = 0;
  for (const NormalPhase& phase : form.phases) {
    most_path = std::max(most_path, phase.problem.path.size());
  }
  for (std::size_t i = 0; i < most_path; ++i) {
    table.columns.push_back(fmt::format("path_{}", i));
  }

  table.values = Matrix(answer.rows(), static_cast<int>(table.columns.size()));
  int row = 0;
  for_each_row(problem, extremal, [&](const Segment& segment, const Arc& arc, int k) {
    const double duration =
        time_at(segment.end, answer.parameters) - time_at(segment.start, answer.parameters);
    const double pace = duration > 0 ? duration / segment.span() : infinity;
    double* entry = table.values[row];
    *entry++ = answer.times[row++];
    for (const auto [column, sign] : bounds) {
      *entry++ = std::max(0.0, sign * arc.densities[k][column]) / pace;
    }
    for (std::size_t i = 0; i < form.phases[segment.phase].problem.path.size(); ++i) {
      *entry++ = arc.densities[k][segment.columns() + i] / pace;
    }
  });
  return table;
}

Vector terminal_multipliers(const SegmentedProblem& problem, const Extremal& extremal) {
  Vector multipliers;
  for (std::size_t s = 0; s < problem.segments.size(); ++s) {
    const std::vector<int>& places = problem.segments[s].multiplier_places;
    for (std::size_t i = 0; i < places.size(); ++i) {
      if (places[i] >= 0) {
        multipliers.resize(std::max<std::size_t>(multipliers.size(), places[i] + 1));
        multipliers[places[i]] = extremal.arcs[s].terminal_multipliers[i];
      }
    }
  }
  return multipliers;
}

Trajectory without_rows(const SegmentedProblem& problem, int states, const Vector& parameters) {
  return {{}, Matrix(0, states), Matrix(0, problem.shared().control_count()), Matrix(), parameters};
}

void append_rows(const Segment& segment, const Arc& arc, Trajectory& rows) {
  if (segment.instant) {
    return;
  }
  const Vector times = real_times(segment, arc.mesh, rows.parameters);
  rows.times.insert(rows.times.end(), times.begin(), times.end());
  for (int k = 0; k <= arc.steps(); ++k) {
    rows.states.append_row(arc.values[k]);
    rows.controls.append_row(arc.values[k] + segment.states());
  }
}

} // namespace

std::vector<Trajectory> phase_rows(const SegmentedProblem& problem, const Extremal& extremal) {
  std::vector<Trajectory> phases(
      problem.form->phases.size(),
      without_rows(problem, problem.shared().state_count(), ordered_parameters(problem, extremal)));
  for (std::size_t s = 0; s < problem.segments.size(); ++s) {
    append_rows(problem.segments[s], extremal.arcs[s], phases[problem.segments[s].phase]);
  }
  return phases;
}

void write_answer(const SegmentedProblem& problem, const Extremal& extremal, Solution& solution) {
  Trajectory& answer = solution.trajectory;
  answer = without_rows(problem, problem.form->own_states, ordered_parameters(problem, extremal));
  for (std::size_t s = 0; s < problem.segments.size(); ++s) {
    append_rows(problem.segments[s], extremal.arcs[s], answer);
  }
  if (extremal.has_multipliers()) {
    answer.costates = node_costates(problem, extremal);
    solution.claimed_cost = extremal.cost;
    solution.terminal_multipliers = terminal_multipliers(problem, extremal);
    solution.tables["multipliers"] = multiplier_table(problem, extremal, answer);
  }
  if (!(answer.times.back() > answer.times.front()) && solution.converged()) {
    solution.end(Status::stalled, "the final time is not after the initial time");
  }
}

} // namespace ocbench::transcription
