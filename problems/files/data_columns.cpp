#include "files/data_columns.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include "files/decimal_marks.hpp"
#include "files/layout.hpp"
#include "files/limits.hpp"
#include "text/unicode.hpp"

namespace ocbench {
namespace {

using Texts = std::vector<std::string_view>;

/// Walks over a data file's rows.
class DataRows {
public:
  DataRows(const DataFile& file, Lines first, char separator)
      : file_(file), line_(first), separator_(separator) {
    split();
  }

  int line() const { return line_.number(); }
  char separator() const { return separator_; }
  const Texts& cells() const { return cells_; }

  bool advance() {
    while (line_.advance()) {
      if (!line_.is_comment()) {
        split();
        return true;
      }
    }
    marks_.check(file_.path, separator_);
    return false;
  }

  [[noreturn]] void fail(const std::string& cause) const {
    throw InputError(fmt::format("{}:{}: {}", file_.path, line(), cause));
  }

  /// NaN for a cell that is empty or marks a missing value, if that is allowed.
  double number(std::size_t cell, std::string_view column, bool may_be_missing) {
    const std::string_view text = cell < cells_.size() ? cells_[cell] : "";
    const Cell read = read_cell(text);
    if (read.kind == Cell::Kind::text || read.kind == Cell::Kind::infinite ||
        (read.kind != Cell::Kind::number && !may_be_missing)) {
      fail(fmt::format("column {}: a finite number is needed, but the cell is {}",
                       column.empty() ? std::to_string(cell + 1) : excerpt(column),
                       text.empty() ? "empty" : "'" + excerpt(text) + "'"));
    }
    if (++numbers_ > most_data_numbers) {
      fail(fmt::format("there are more numbers than the limit of {}", most_data_numbers));
    }
    marks_.note(read, text, line());
    return read.value;
  }

private:
  void split() {
    split_cells(line_.text(), separator_, most_columns + 2, cells_);
    while (!cells_.empty() && cells_.back().empty()) {
      cells_.pop_back();
    }
    if (cells_.size() > most_columns + 1) {
      fail(fmt::format("there are more columns than the limit of {}", most_columns));
    }
  }

  const DataFile& file_;
  Lines line_;
  char separator_;
  Texts cells_;
  DecimalMarks marks_;
  std::size_t numbers_ = 0;
};

/// The separator with which a line is mostly numbers, as the first row of a grid is. A comma comes
/// after the separators with which it can be a decimal mark.
std::optional<char> grid_separator(std::string_view line) {
  Texts cells;
  for (const char separator : {';', '\t', '|', ',', blanks}) {
    split_cells(line, separator, most_columns + 2, cells);
    while (!cells.empty() && cells.back().empty()) {
      cells.pop_back();
    }
    const auto numbers = std::count_if(cells.begin(), cells.end(), [](std::string_view cell) {
      return read_cell(cell).kind == Cell::Kind::number;
    });
    if (numbers >= 2 && 2 * numbers >= std::ssize(cells)) {
      return separator;
    }
  }
  return std::nullopt;
}

DataRows first_grid_row(const DataFile& file) {
  Lines lines(file.text);
  for (int count = 0; count < most_lines_above_rows && lines.advance(); ++count) {
    const auto separator = lines.is_comment() ? std::nullopt : grid_separator(lines.text());
    if (separator) {
      return {file, lines, *separator};
    }
    // A line of headings just above the numbers is not a title: the grid would lose its first row.
    Lines next = lines;
    if (!lines.is_comment() && next.advance() && !next.is_comment()) {
      if (const auto below = grid_separator(next.text())) {
        DataRows above(file, lines, *below);
        if (*below != blanks &&
            above.cells().size() == DataRows(file, next, *below).cells().size()) {
          return above;
        }
      }
    }
  }
  throw InputError(file.path + ": there is no grid; its first row needs a label and then the knots "
                               "of the second argument, and each other row a knot of the first "
                               "argument and then the values");
}

} // namespace

std::string knots_out_of_order(double before, double knot) {
  return fmt::format("the knots must increase, but {} follows {}{}", knot, before,
                     knot == before ? "; for a step, use interpolation = \"previous\"" : "");
}

DataColumns read_columns(const DataFile& file, const std::vector<WantedColumn>& columns) {
  Layout layout = find_layout(file.text, columns, file.path);
  DataColumns data{layout.header_line, {}, std::vector<Vector>(columns.size())};
  std::vector<std::size_t> present;
  for (std::size_t i = 0; i < columns.size(); ++i) {
    if (layout.cells[i] != Placement::absent) {
      present.push_back(i);
      layout.headings[layout.cells[i]] = {};
    }
  }
  for (const std::string_view heading : layout.headings) {
    if (!heading.empty()) {
      data.other_headings.push_back(excerpt(heading));
    }
  }
  DataRows rows(file, layout.first_row, layout.separator);
  do {
    const std::size_t width = rows.cells().size();
    if (width > layout.width || (width < layout.width && layout.separator == blanks)) {
      rows.fail(fmt::format("the row has {} cells and the header has {}", width, layout.width));
    }
    const auto has_text = [&](std::size_t i) {
      const auto cell = static_cast<std::size_t>(layout.cells[i]);
      return cell < width && !rows.cells()[cell].empty();
    };
    // Columns that were not asked for may be longer.
    if (std::any_of(present.begin(), present.end(), has_text)) {
      for (const std::size_t i : present) {
        data.values[i].push_back(
            rows.number(layout.cells[i], columns[i].name, !columns[i].required));
      }
      data.lines.push_back(rows.line());
    }
  } while (rows.advance());
  return data;
}

DataCurve read_curve(const DataFile& file, const std::string& x, const std::string& y) {
  std::vector<WantedColumn> columns{{x, WantedColumn::Kind::data, 0, true}};
  if (y != x) {
    columns.push_back({y, WantedColumn::Kind::data, 1, true});
  }
  const DataColumns data = read_columns(file, columns);
  const Vector& knots = data.values[0];
  for (std::size_t i = 1; i < knots.size(); ++i) {
    if (knots[i] <= knots[i - 1]) {
      throw InputError(fmt::format("{}:{}: column {}: {}", file.path, data.lines[i], excerpt(x),
                                   knots_out_of_order(knots[i - 1], knots[i])));
    }
  }
  return {knots, data.values.back()};
}

DataGrid read_grid(const DataFile& file) {
  DataRows rows = first_grid_row(file);
  const auto add_knot = [&](Vector& knots, std::size_t cell) {
    knots.push_back(rows.number(cell, "", false));
    if (knots.size() > 1 && knots.back() <= knots.end()[-2]) {
      rows.fail(knots_out_of_order(knots.end()[-2], knots.back()));
    }
  };
  // With spaces for separators, an empty corner is not seen.
  DataRows below = rows;
  const bool no_corner = rows.separator() == blanks && below.advance() &&
                         below.cells().size() == rows.cells().size() + 1 &&
                         read_cell(rows.cells()[0]).kind == Cell::Kind::number;
  DataGrid grid;
  for (std::size_t cell = no_corner ? 0 : 1; cell < rows.cells().size(); ++cell) {
    add_knot(grid.y, cell);
  }
  grid.z = Matrix(0, static_cast<int>(grid.y.size()));
  Vector values(grid.y.size());
  while (rows.advance()) {
    if (rows.cells().size() != values.size() + 1) {
      rows.fail(fmt::format("the grid is ragged: this row has {} values after its knot, and the "
                            "first row has {} knots",
                            std::max<std::size_t>(rows.cells().size(), 1) - 1, values.size()));
    }
    add_knot(grid.x, 0);
    for (std::size_t j = 0; j < values.size(); ++j) {
      values[j] = rows.number(j + 1, "", false);
    }
    grid.z.append_row(values.data());
  }
  return grid;
}

} // namespace ocbench
