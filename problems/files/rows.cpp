#include "files/rows.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include "files/decimal_marks.hpp"
#include "files/layout.hpp"
#include "files/limits.hpp"
#include "text/unicode.hpp"

namespace ocbench {
namespace {

using Kind = WantedColumn::Kind;

constexpr double not_given = std::numeric_limits<double>::quiet_NaN();

class RowReader {
public:
  RowReader(const Problem& problem, std::string_view text, const std::string& origin, Hold hold)
      : problem_(problem), origin_(origin), hold_(hold), columns_(columns_of(problem)),
        layout_(find_layout(text, columns_, origin)), line_(layout_.first_row),
        state_history_(problem.states.size()) {}

  Rows read() {
    allocate(count_rows());
    for (; row_ < trajectory().rows(); ++row_, advance(line_)) {
      split_row();
      for (std::size_t i = 0; i < columns_.size(); ++i) {
        if (layout_.cells[i] != Placement::absent) {
          store(columns_[i], cells_[layout_.cells[i]]);
        }
      }
    }
    marks_.check(origin_, layout_.separator);
    note_ignored_columns();
    return std::move(rows_);
  }

private:
  /// A cell that a later row may show to be wrong.
  struct Witness {
    int line = 0;
    std::string_view text;
  };

  struct StateHistory {
    Witness first_nan;
    bool given_after_start = false;
  };

  Trajectory& trajectory() { return rows_.trajectory; }
  bool in_last_row() const { return row_ + 1 == rows_.trajectory.rows(); }

  [[noreturn]] void fail(int line, const std::string& cause) const {
    throw InputError(fmt::format("{}:{}: {}", origin_, line, cause));
  }

  [[noreturn]] void fail(const WantedColumn& column, const std::string& cause) const {
    fail(line_.number(), fmt::format("column {}: {}", column.name, cause));
  }

  static bool advance(Lines& lines) {
    while (lines.advance()) {
      if (!lines.is_comment()) {
        return true;
      }
    }
    return false;
  }

  int count_rows() const {
    const std::size_t variables =
        problem_.states.size() + problem_.controls.size() + problem_.parameters.size();
    const std::size_t most =
        std::min(most_rows, most_trajectory_numbers / std::max<std::size_t>(variables, 1));
    std::size_t count = 1;
    for (Lines lines = line_; advance(lines);) {
      if (++count > most) {
        fail(lines.number(), fmt::format("there are more rows than the limit of {} for this "
                                         "problem; leave some out",
                                         most));
      }
    }
    return static_cast<int>(count);
  }

  void allocate(int rows) {
    const int states = problem_.state_count();
    trajectory().times.resize(rows);
    rows_.lines.resize(rows);
    rows_.time_rounding.resize(rows);
    trajectory().states = Matrix(rows, states, not_given);
    trajectory().controls = Matrix(rows, problem_.control_count(), not_given);
    trajectory().parameters.resize(problem_.parameters.size());
    rows_.parameter_rounding.resize(problem_.parameters.size());
    // Costates are all or nothing.
    const auto costates = layout_.cells.end() - states;
    if (std::find(costates, layout_.cells.end(), Placement::absent) == layout_.cells.end()) {
      trajectory().costates = Matrix(rows, states);
    } else {
      std::fill(costates, layout_.cells.end(), Placement::absent);
    }
  }

  void note_ignored_columns() {
    for (const int cell : layout_.cells) {
      if (cell != Placement::absent) {
        layout_.headings[cell] = {};
      }
    }
    for (const std::string_view heading : layout_.headings) {
      if (!heading.empty()) {
        rows_.ignored_columns.push_back(excerpt(heading));
      }
    }
  }

  bool may_lack_controls() const {
    return hold_ == Hold::collocation || (hold_ == Hold::constant && in_last_row());
  }

  void split_row() {
    split_cells(line_.text(), layout_.separator, 2 * most_columns, cells_);
    while (cells_.size() > layout_.width && cells_.back().empty()) {
      cells_.pop_back();
    }
    if (layout_.separator == blanks && may_lack_controls()) {
      restore_empty_controls();
    }
    // With spaces for separators, a short row does not show which of its cells are missing.
    if (cells_.size() > layout_.width ||
        (cells_.size() < layout_.width && layout_.separator == blanks)) {
      const bool commas = cells_.size() > layout_.width && layout_.separator == ',';
      fail(line_.number(),
           fmt::format("the row has {} cells and the header has {}; {}", cells_.size(),
                       layout_.width,
                       commas ? "name every column, and use semicolons with decimal commas"
                              : "give each column a heading of one word and a cell in every row"));
    }
    cells_.resize(layout_.width);
    if (layout_.unnamed_index) {
      const double index = read_cell(cells_[0]).value;
      first_index_ = row_ == 0 ? index : first_index_;
      if (index != first_index_ + row_) {
        fail(line_.number(), "the rows have one cell more than the header; name every column");
      }
    }
  }

  void restore_empty_controls() {
    const auto first = layout_.cells.begin() + 1 + problem_.state_count();
    std::vector<int> places(first, first + problem_.control_count());
    std::erase(places, Placement::absent);
    if (cells_.size() + places.size() != layout_.width) {
      return;
    }
    std::sort(places.begin(), places.end());
    for (const int place : places) {
      cells_.insert(cells_.begin() + place, std::string_view());
    }
  }

  void store(const WantedColumn& column, std::string_view text) {
    const Cell cell = read_cell(text);
    if (cell.kind == Cell::Kind::text) {
      fail(column, fmt::format("'{}' is not a number; write digits alone, with no unit or "
                               "thousands separator, and start a comment with #",
                               excerpt(text)));
    }
    marks_.note(cell, text, line_.number());
    switch (column.kind) {
    case Kind::time:
      return store_time(column, cell, text);
    case Kind::state:
      return store_state(column, cell, text);
    case Kind::control:
      return store_control(column, cell, text);
    case Kind::parameter:
      return store_parameter(column, cell, text);
    case Kind::costate:
      trajectory().costates[row_][column.index] = cell.value;
      return;
    case Kind::data:
      return;
    }
  }

  void require_number(const WantedColumn& column, const Cell& cell, std::string_view text,
                      std::string_view advice = "") const {
    if (cell.kind != Cell::Kind::number) {
      fail(column, fmt::format("a finite number is needed, but the cell is {}{}",
                               text.empty() ? "empty" : "'" + excerpt(text) + "'", advice));
    }
  }

  void store_time(const WantedColumn& column, const Cell& cell, std::string_view text) {
    require_number(column, cell, text);
    Vector& times = trajectory().times;
    times[row_] = cell.value;
    if (row_ > 0 && times[row_] < times[row_ - 1]) {
      if (!same_but_for_round_off(times[row_], times[row_ - 1])) {
        fail(column, fmt::format("the time goes backward, from {} to {}; sort the rows by time",
                                 times[row_ - 1], times[row_]));
      }
      times[row_] = times[row_ - 1];
    }
    rows_.lines[row_] = line_.number();
    // Without phases the other holds need only the ends, and a long file is read faster without the
    // rest.
    if (row_ == 0 || in_last_row() || hold_ == Hold::collocation || problem_.phases.size() > 1) {
      rows_.time_rounding[row_] = rounding_of(text);
    }
  }

  /// An empty cell is a state that is not given. NaN is so only as the filler of a whole column;
  /// among numbers it is the mark of a failed solve.
  void store_state(const WantedColumn& column, const Cell& cell, std::string_view text) {
    if (cell.kind == Cell::Kind::infinite || (row_ == 0 && column.required)) {
      require_number(column, cell, text);
    }
    StateHistory& history = state_history_[column.index];
    if (cell.kind == Cell::Kind::not_a_number && history.first_nan.line == 0) {
      history.first_nan = {line_.number(), text};
    }
    history.given_after_start |= row_ > 0 && cell.kind == Cell::Kind::number;
    if (history.given_after_start && history.first_nan.line != 0) {
      fail(history.first_nan.line,
           fmt::format("column {}: '{}' is not a finite number; leave the cell empty if the state "
                       "is not known here",
                       column.name, excerpt(history.first_nan.text)));
    }
    trajectory().states[row_][column.index] = cell.value;
  }

  void store_control(const WantedColumn& column, const Cell& cell, std::string_view text) {
    const bool left_out = std::isnan(cell.value);
    if (!left_out || (column.required && !may_lack_controls())) {
      require_number(column, cell, text,
                     left_out && in_last_row()
                         ? "; if each control lasts until the next row, use --hold constant"
                         : "");
    }
    trajectory().controls[row_][column.index] = cell.value;
  }

  void store_parameter(const WantedColumn& column, const Cell& cell, std::string_view text) {
    double& value = trajectory().parameters[column.index];
    if (row_ == 0) {
      require_number(column, cell, text);
      value = cell.value;
      rows_.parameter_rounding[column.index] = rounding_of(text);
    } else if (std::abs(cell.value - value) > 1e-9 * std::abs(value)) {
      fail(column, fmt::format("a parameter has one value, but this is {} and the first row has {}",
                               cell.value, value));
    }
  }

  const Problem& problem_;
  const std::string& origin_;
  Hold hold_;
  std::vector<WantedColumn> columns_;
  Layout layout_;
  Lines line_;
  std::vector<StateHistory> state_history_;
  std::vector<std::string_view> cells_;
  Rows rows_;
  int row_ = 0;
  double first_index_ = 0;
  DecimalMarks marks_;
};

} // namespace

bool same_but_for_round_off(double time, double other) {
  constexpr double few_roundings = 8 * std::numeric_limits<double>::epsilon();
  return std::abs(time - other) <= few_roundings * std::abs(time);
}

Rows read_rows(const Problem& problem, std::string_view text, const std::string& origin,
               Hold hold) {
  return RowReader(problem, text, origin, hold).read();
}

} // namespace ocbench
