#include "files/trajectory_file.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include "files/collocation_hold.hpp"
#include "files/limits.hpp"
#include "files/rows.hpp"
#include "files/table.hpp"
#include "model/normal_form.hpp"
#include "model/standard_form.hpp"
#include "text/files.hpp"

namespace ocbench {
namespace {

/// Whether a printed time is an end of the horizon: rounded in print, in single precision, or
/// summed from steps. A wider gap is a row that is missing, however coarse the print.
bool is_end(double time, double end, double rounding, double length) {
  const double arithmetic = 1e-7 * length + 1e-15 * std::abs(end);
  return std::abs(time - end) <= std::min(rounding, 2e-3 * length) + arithmetic;
}

/// "0.25" among times of nine digits is as exact as they are. A file is printed to a fixed number
/// of decimals or of significant digits, and its longest times show how many.
void sharpen_time_rounding(Rows& rows) {
  const Vector& times = rows.trajectory.times;
  const auto decade = [](double time) {
    return time == 0 ? 0 : std::pow(10.0, std::floor(std::log10(std::abs(time))));
  };
  double absolute = infinity;
  double relative = 1;
  for (std::size_t row = 0; row < times.size(); ++row) {
    absolute = std::min(absolute, rows.time_rounding[row]);
    if (times[row] != 0) {
      relative = std::min(relative, rows.time_rounding[row] / decade(times[row]));
    }
  }
  for (std::size_t row = 0; row < times.size(); ++row) {
    rows.time_rounding[row] =
        std::min(rows.time_rounding[row], std::max(absolute, relative * decade(times[row])));
  }
}

double rounding_of_time(const Expression& boundary, const Rows& rows) {
  const auto symbol = as_symbol(boundary);
  return symbol ? rows.parameter_rounding[symbol->index] : 0;
}

/// Moves the rows that miss the end of a phase only by their rounding onto it. Otherwise a control
/// would break the bounds of one phase for an instant with its value from the other.
void fit_to_phases(const Problem& problem, Rows& rows, double length) {
  // A time that is printed as "75" is no rounding of 75.2.
  constexpr double coarsest_rounding = 1e-5;
  Vector& times = rows.trajectory.times;
  const Vector boundaries = phase_boundaries(problem, rows.trajectory.parameters);
  for (std::size_t i = 1; i + 1 < boundaries.size(); ++i) {
    const double end = boundaries[i];
    auto nearest = std::lower_bound(times.begin(), times.end() - 1, end);
    nearest -= nearest != times.begin() && end - nearest[-1] < *nearest - end ? 1 : 0;
    const double rounding = std::max(rows.time_rounding[nearest - times.begin()],
                                     rounding_of_time(*problem.phases[i - 1].until, rows));
    if (is_end(*nearest, end, std::min(rounding, coarsest_rounding * length), length) &&
        std::find(boundaries.begin(), boundaries.end(), *nearest) == boundaries.end()) {
      const auto [first, last] = std::equal_range(times.begin(), times.end(), double{*nearest});
      std::fill(first, last, end);
    }
  }
}

/// Moves the first and the last time onto the ends of the horizon, and returns those. Collocation
/// points may stop short of an end, unless the first row must give a state.
std::pair<double, double> fit_to_horizon(const Problem& problem, Rows& rows,
                                         const std::string& origin, Hold hold) {
  Vector& times = rows.trajectory.times;
  const std::optional<int> free_end = final_time_parameter(problem);
  const double start = initial_time_at(problem, rows.trajectory.parameters);
  const double end = final_time_at(problem, rows.trajectory.parameters);
  const auto fail = [&](int line, std::string_view which, double time) {
    throw InputError(fmt::format(
        "{}:{}: the {} time is {}, but the rows must span the horizon from {} to {}{}; give times "
        "in the problem's units, with a row at each end",
        origin, line, which, time, start,
        free_end ? problem.parameters[*free_end].name + " = " : "", end));
  };
  if (!(end > start)) {
    throw InputError(fmt::format("{}:{}: the final time, {}, must be after the initial time, {}",
                                 origin, rows.lines.front(), end, start));
  }
  const double first = times.front();
  const double last = times.back();
  const auto may_stop_at = [&](double time) {
    return hold == Hold::collocation && start < time && time < end;
  };
  const std::vector<WantedColumn> columns = columns_of(problem);
  const bool needs_start =
      std::any_of(columns.begin(), columns.end(), [](const WantedColumn& column) {
        return column.kind == WantedColumn::Kind::state && column.required;
      });
  const bool has_start =
      is_end(first, start,
             std::max(rows.time_rounding.front(), rounding_of_time(initial_time_of(problem), rows)),
             end - start);
  if (!has_start && (needs_start || !may_stop_at(first))) {
    fail(rows.lines.front(), "first", first);
  }
  double end_rounding = rounding_of_time(problem.final_time, rows);
  // A final time printed as "5" must not draw the last Gauss point, 4.999, onto the end.
  if (may_stop_at(last) && end_rounding > 1e-4 * (end - start)) {
    end_rounding = 0;
  }
  const bool has_end =
      !(has_start && first == last) &&
      is_end(last, end, std::max(rows.time_rounding.back(), end_rounding), end - start);
  if (!has_end && !may_stop_at(last)) {
    fail(rows.lines.back(), "last", last);
  }
  for (double& time : times) {
    time = has_start && time == first ? start
           : has_end && time == last  ? end
                                      : std::clamp(time, start, end);
  }
  fit_to_phases(problem, rows, end - start);
  return {start, end};
}

std::vector<std::string> states_given_after(double start, const Problem& problem,
                                            const Trajectory& trajectory) {
  std::vector<std::string> names;
  for (int i = 0; i < problem.state_count(); ++i) {
    for (int row = 0; row < trajectory.rows(); ++row) {
      if (trajectory.times[row] > start && !std::isnan(trajectory.states[row][i])) {
        names.push_back(problem.states[i].name);
        break;
      }
    }
  }
  return names;
}

/// The same rows under the one rule: each change of a held control becomes a jump.
Trajectory with_jumps(const Trajectory& held) {
  const int width = held.controls.columns();
  Trajectory result{{},
                    Matrix(0, held.states.columns()),
                    Matrix(0, width),
                    Matrix(0, held.costates.columns()),
                    held.parameters};
  const auto add = [&](int row, int control_row) {
    result.times.push_back(held.times[row]);
    result.states.append_row(held.states[row]);
    result.controls.append_row(held.controls[control_row]);
    if (!held.costates.empty()) {
      result.costates.append_row(held.costates[row]);
    }
  };
  const auto same = [](double a, double b) { return a == b || std::isnan(a); };
  add(0, 0);
  for (int row = 1; row < held.rows(); ++row) {
    add(row, row - 1);
    if (row + 1 < held.rows() &&
        !std::equal(held.controls[row], held.controls[row] + width, held.controls[row - 1], same)) {
      add(row, row);
    }
  }
  return result;
}

/// Algebraic variables serve only to choose among roots, so each row takes the last that is given.
void hold_algebraics(const Problem& problem, const Trajectory& given, Trajectory& sampled) {
  for (const Problem::Algebraic& algebraic : problem.algebraics) {
    int source = 0;
    for (int row = 0; row < sampled.rows(); ++row) {
      const bool repeats = row > 0 && sampled.times[row] == sampled.times[row - 1];
      while (source + 1 < given.rows() && given.times[source + 1] <= sampled.times[row] &&
             (repeats || given.times[source] < sampled.times[row])) {
        ++source;
      }
      sampled.controls[row][algebraic.control] = given.controls[source][algebraic.control];
    }
  }
}

double value_at(const Trajectory& trajectory, const WantedColumn& column, int row) {
  switch (column.kind) {
  case WantedColumn::Kind::time:
    return trajectory.times[row];
  case WantedColumn::Kind::state:
    return trajectory.states[row][column.index];
  case WantedColumn::Kind::control:
    return trajectory.controls[row][column.index];
  case WantedColumn::Kind::parameter:
    return trajectory.parameters[column.index];
  default:
    return trajectory.costates[row][column.index];
  }
}

void check_shape(const Problem& problem, const Trajectory& trajectory, const std::string& path) {
  const auto fits = [&](const Matrix& matrix, int columns) {
    return matrix.empty() || (matrix.rows() == trajectory.rows() && matrix.columns() == columns);
  };
  if (!fits(trajectory.states, problem.state_count()) ||
      !fits(trajectory.costates, problem.state_count()) ||
      !fits(trajectory.controls, problem.control_count()) ||
      (!trajectory.empty() && (trajectory.controls.empty() != problem.controls.empty() ||
                               trajectory.parameters.size() != problem.parameters.size()))) {
    throw InputError(
        fmt::format("{}: the trajectory's sizes are not those of {}", path, problem.name));
  }
}

} // namespace

TrajectoryFile parse_trajectory_file(const Problem& problem, std::string_view text,
                                     const std::string& origin, Hold hold, double tolerance) {
  Rows rows = read_rows(problem, text, origin, hold);
  if (hold == Hold::collocation) {
    sharpen_time_rounding(rows);
  }
  const auto [start, end] = fit_to_horizon(problem, rows, origin, hold);
  TrajectoryFile file{.given_states = states_given_after(start, problem, rows.trajectory),
                      .ignored_columns = std::move(rows.ignored_columns)};
  if (hold == Hold::collocation) {
    hold_by_collocation(problem, rows, start, end, tolerance, origin, file);
    hold_algebraics(problem, rows.trajectory, file.trajectory);
  } else {
    file.trajectory =
        hold == Hold::constant ? with_jumps(rows.trajectory) : std::move(rows.trajectory);
  }
  return file;
}

Trajectory parse_trajectory(const Problem& problem, std::string_view text,
                            const std::string& origin, Hold hold) {
  // The caller may judge at any tolerance. At this one, straight pieces move the states by about
  // round-off, and a control by 3e-9 of its range.
  constexpr double tolerance = 1e-6;
  return parse_trajectory_file(problem, text, origin, hold, tolerance).trajectory;
}

Trajectory read_trajectory(const Problem& problem, const std::string& path, Hold hold) {
  return parse_trajectory(problem, read_text_file(path, "trajectory", most_trajectory_bytes), path,
                          hold);
}

void write_trajectory(const Problem& problem, const Trajectory& trajectory,
                      const std::string& path) {
  check_shape(problem, trajectory, path);
  std::vector<WantedColumn> columns = columns_of(problem);
  std::erase_if(columns, [&](const WantedColumn& column) {
    return (column.kind == WantedColumn::Kind::state && trajectory.states.empty()) ||
           (column.kind == WantedColumn::Kind::costate && trajectory.costates.empty());
  });
  Table table{{}, Matrix(trajectory.rows(), static_cast<int>(columns.size()))};
  for (int i = 0; i < table.values.columns(); ++i) {
    table.columns.push_back(columns[i].name);
    for (int row = 0; row < trajectory.rows(); ++row) {
      table.values[row][i] = value_at(trajectory, columns[i], row);
    }
  }
  write_table(table, path);
}

} // namespace ocbench
