#include "runner/thinning.hpp"

#include <algorithm>
#include <cmath>
#include <queue>

namespace ocbench {
namespace {

// Of a column's range: under a pixel in a plot.
constexpr double invisible = 1e-3;

/// The states and controls side by side, each divided by its range.
Matrix scaled_columns(const Trajectory& trajectory) {
  const int states = trajectory.states.empty() ? 0 : trajectory.states.columns();
  const int controls = trajectory.controls.empty() ? 0 : trajectory.controls.columns();
  Matrix scaled(trajectory.rows(), states + controls);
  for (int column = 0; column < scaled.columns(); ++column) {
    double low = infinity;
    double high = -infinity;
    for (int row = 0; row < scaled.rows(); ++row) {
      const double value = column < states ? trajectory.states[row][column]
                                           : trajectory.controls[row][column - states];
      scaled[row][column] = value;
      low = std::min(low, value);
      high = std::max(high, value);
    }
    const double range = std::max(high - low, 1e-9 * std::abs(high));
    for (int row = 0; row < scaled.rows(); ++row) {
      scaled[row][column] = range > 0 ? scaled[row][column] / range : 0;
    }
  }
  return scaled;
}

/// The rows between two that are kept, with the one that a straight line misses by most.
struct Gap {
  int first = 0;
  int last = 0;
  int farthest = 0;
  double miss = 0;

  // Of two equal misses the wider gap goes first, which spreads the rows over a chattering control.
  bool operator<(const Gap& other) const {
    return miss * std::log(last - first) < other.miss * std::log(other.last - other.first);
  }
};

Gap measure_gap(const Vector& times, const Matrix& values, int first, int last) {
  Gap gap{first, last, first, 0};
  const double span = times[last] - times[first];
  for (int row = first + 1; row < last; ++row) {
    const double part = span > 0 ? (times[row] - times[first]) / span : 0;
    for (int i = 0; i < values.columns(); ++i) {
      const double line = values[first][i] + part * (values[last][i] - values[first][i]);
      if (std::abs(values[row][i] - line) > gap.miss) {
        gap.miss = std::abs(values[row][i] - line);
        gap.farthest = row;
      }
    }
  }
  return gap;
}

/// Douglas and Peucker's splitting, worst gap first, until the budget is spent.
std::vector<int> rows_to_keep(const Trajectory& trajectory, int most_rows) {
  const Vector& times = trajectory.times;
  const Matrix values = scaled_columns(trajectory);
  std::vector<int> kept{0, trajectory.rows() - 1};
  std::priority_queue<Gap> gaps;
  const auto consider = [&](int first, int last) {
    if (const Gap gap = measure_gap(times, values, first, last); gap.miss > invisible) {
      gaps.push(gap);
    }
  };
  consider(kept[0], kept[1]);
  while (!gaps.empty() && static_cast<int>(kept.size()) + 2 <= most_rows) {
    const Gap gap = gaps.top();
    gaps.pop();
    // A jump is kept whole.
    const int row = gap.farthest;
    const int before = row - 1 > gap.first && times[row - 1] == times[row] ? row - 1 : row;
    const int after =
        before == row && row + 1 < gap.last && times[row + 1] == times[row] ? row + 1 : row;
    for (int k = before; k <= after; ++k) {
      kept.push_back(k);
    }
    consider(gap.first, before);
    consider(after, gap.last);
  }
  std::sort(kept.begin(), kept.end());
  return kept;
}

Matrix select_rows(const Matrix& matrix, const std::vector<int>& rows) {
  if (matrix.empty()) {
    return {matrix.rows() > 0 ? static_cast<int>(rows.size()) : 0, matrix.columns()};
  }
  Matrix selected(0, matrix.columns());
  for (const int row : rows) {
    selected.append_row(matrix[row]);
  }
  return selected;
}

Trajectory select_rows(const Trajectory& trajectory, const std::vector<int>& rows) {
  Trajectory result{{},
                    select_rows(trajectory.states, rows),
                    select_rows(trajectory.controls, rows),
                    select_rows(trajectory.costates, rows),
                    trajectory.parameters};
  for (const int row : rows) {
    result.times.push_back(trajectory.times[row]);
  }
  return result;
}

/// Where only some rows give a state, as at collocation points, half of the budget goes to those.
/// The controls alone would choose rows that show no state.
std::vector<int> rows_to_show(const Trajectory& trajectory, int most_rows) {
  const Matrix& states = trajectory.states;
  std::vector<int> given;
  for (int row = 0; row < states.rows(); ++row) {
    if (std::any_of(states[row], states[row + 1], [](double x) { return !std::isnan(x); })) {
      given.push_back(row);
    }
  }
  if (given.size() < 2 || std::ssize(given) == trajectory.rows()) {
    return rows_to_keep(trajectory, most_rows);
  }
  std::vector<int> rows = rows_to_keep(trajectory, most_rows / 2);
  for (const int place : rows_to_keep(select_rows(trajectory, given), most_rows / 2)) {
    rows.push_back(given[place]);
  }
  std::sort(rows.begin(), rows.end());
  rows.erase(std::unique(rows.begin(), rows.end()), rows.end());
  return rows;
}

} // namespace

Trajectory thinned(const Trajectory& trajectory, int most_rows) {
  for (const Matrix* part : {&trajectory.states, &trajectory.controls, &trajectory.costates}) {
    if (!part->empty() && part->rows() != trajectory.rows()) {
      return {};
    }
  }
  if (trajectory.rows() <= most_rows) {
    return trajectory;
  }
  return select_rows(trajectory, rows_to_show(trajectory, most_rows));
}

std::vector<Iterate> thinned(const std::vector<Iterate>& history, int most) {
  const int count = static_cast<int>(history.size());
  if (count <= most) {
    return history;
  }
  std::vector<bool> keep(count);
  const int marks = most / 2;
  for (int mark = 0; mark <= marks; ++mark) {
    const double part = static_cast<double>(mark) / marks;
    keep[std::lround(part * (count - 1))] = true;
    keep[std::lround(std::pow(count, part)) - 1] = true;
  }
  std::vector<Iterate> kept;
  for (int k = 0; k < count; ++k) {
    if (keep[k]) {
      kept.push_back(history[k]);
    }
  }
  return kept;
}

} // namespace ocbench
