#include "files/layout.hpp"

#include <algorithm>
#include <optional>
#include <tuple>

#include <fmt/format.h>

#include <ocbench/error.hpp>

#include "files/limits.hpp"
#include "text/suggest.hpp"
#include "text/unicode.hpp"

namespace ocbench {
namespace {

/// A comma comes after the separators with which it can be a decimal mark.
constexpr char separators[] = {';', '\t', ',', '|', blanks};
constexpr std::size_t most_candidates = 64;

using Cells = std::vector<std::string_view>;

/// One way to read one line as the header.
struct Header {
  int line = 0;
  bool in_comment = false;
  char separator = ',';
  Cells headings;
  Placement placement;

  /// A title may well mention "t" or "u", so the line that names most columns wins.
  auto merit() const { return std::tuple(-placement.required_missing, placement.found, line); }

  /// Whether this shows an earlier line to be a title. Otherwise "u against t" would stand in for
  /// a header that lacks u.
  bool supersedes(const Header& other) const {
    const bool alike = other.in_comment && headings.size() == other.headings.size() &&
                       placement.found >= other.placement.found;
    return line > other.line && placement.cells[0] != Placement::absent && (!in_comment || alike);
  }
};

/// In "t [s] v (m / s)" the units belong to the headings before them.
Cells with_units_joined(const Cells& words) {
  Cells headings;
  bool open = false;
  for (const std::string_view word : words) {
    if (!headings.empty() && (open || word.find_first_of("([{") == 0)) {
      headings.back() = {headings.back().data(), word.data() + word.size()};
    } else {
      headings.push_back(word);
    }
    const std::size_t bracket = word.find_last_of("()[]{}");
    if (bracket != std::string_view::npos) {
      open = word.find_last_of("([{") == bracket;
    }
  }
  return headings;
}

/// Spreadsheets pad lines with separators.
std::size_t filled_width(const Cells& cells) {
  std::size_t width = cells.size();
  while (width > 0 && cells[width - 1].empty()) {
    --width;
  }
  return width;
}

bool is_number(std::string_view cell) { return read_cell(cell).kind == Cell::Kind::number; }

class LayoutSearch {
public:
  LayoutSearch(const std::vector<WantedColumn>& columns, const std::string& origin)
      : columns_(columns), matcher_(columns), origin_(origin) {}

  Layout run(std::string_view text) {
    Lines lines(text);
    for (int count = 0; count < most_lines_above_rows && lines.advance(); ++count) {
      if (lines.text().data() - text.data() + lines.text().size() > most_bytes_above_rows) {
        limit_reached_ = true;
        break;
      }
      limit_reached_ = count + 1 == most_lines_above_rows;
      if (!lines.is_comment() && starts_rows(lines)) {
        return layout_from(lines);
      }
      if (!lines.is_comment()) {
        note_passed_over(lines);
      }
      consider(lines, lines.text());
      if (lines.is_comment()) {
        consider(lines, lines.without_comment_mark());
      }
    }
    fail_without_rows();
  }

private:
  [[noreturn]] void fail(int line, const std::string& cause) const {
    throw InputError(fmt::format("{}:{}: {}", origin_, line, cause));
  }

  /// Keeps the lines to quote if no header, or no row, turns up.
  void note_passed_over(const Lines& line) {
    if (!first_line_) {
      first_line_ = line;
    }
    if (have_header() && (!below_header_ || below_header_->number() <= candidates_[0].line)) {
      below_header_ = line;
    }
  }

  void consider(const Lines& line, std::string_view text) {
    for (const char separator : separators) {
      Header header{line.number(), line.is_comment(), separator};
      split_cells(text, separator, most_columns + 1, header.headings);
      if (separator == blanks) {
        header.headings = with_units_joined(header.headings);
      }
      header.placement = matcher_.place(header.headings);
      if (header.placement.found > 0) {
        std::erase_if(candidates_, [&](const Header& other) { return header.supersedes(other); });
        const auto worse = [&](const Header& other) { return other.merit() < header.merit(); };
        const auto place = std::find_if(candidates_.begin(), candidates_.end(), worse);
        candidates_.insert(place, std::move(header));
        candidates_.resize(std::min(candidates_.size(), most_candidates));
      }
    }
  }

  bool have_header() const {
    return !candidates_.empty() && candidates_[0].placement.required_missing == 0;
  }

  /// The rows start at the first line that is mostly numbers or has a number under the time.
  /// Before a header, such a line is part of the title.
  bool starts_rows(const Lines& line) const {
    if (!have_header()) {
      return false;
    }
    const Header& header = candidates_[0];
    Cells cells;
    return std::any_of(std::begin(separators), std::end(separators), [&](char separator) {
      split_cells(line.text(), separator, most_columns + 1, cells);
      const auto time = static_cast<std::size_t>(header.placement.cells[0]);
      const auto numbers =
          static_cast<std::size_t>(std::count_if(cells.begin(), cells.end(), is_number));
      const bool own = separator == header.separator && separator != blanks;
      return (own && time < cells.size() && is_number(cells[time])) || 2 * numbers > cells.size() ||
             (numbers >= static_cast<std::size_t>(header.placement.found) &&
              cells.size() == header.headings.size());
    });
  }

  /// The layout in which the first row has a cell under each heading, if there is one. NumPy users
  /// often type a header with another separator than the rows get.
  static std::optional<Layout> fitting_layout(const Header& header, const Lines& row) {
    Cells cells;
    for (const char separator : {header.separator, ';', '\t', ',', '|', blanks}) {
      split_cells(row.text(), separator, most_columns + 2, cells);
      Layout layout{row,
                    separator,
                    header.headings.size(),
                    false,
                    header.placement.cells,
                    header.headings,
                    header.line};
      const bool same_width =
          cells.size() == layout.width || filled_width(cells) == filled_width(header.headings);
      // R and pandas print no heading over the numbers of the rows.
      if (!same_width && cells.size() == layout.width + 1 && (cells[0] == "0" || cells[0] == "1") &&
          (separator != ',' || row.text().starts_with('"'))) {
        layout.unnamed_index = true;
        ++layout.width;
        layout.headings.insert(layout.headings.begin(), std::string_view());
        for (int& cell : layout.cells) {
          cell += cell == Placement::absent ? 0 : 1;
        }
      }
      if ((same_width || layout.unnamed_index) &&
          static_cast<std::size_t>(layout.cells[0]) < cells.size() &&
          is_number(cells[layout.cells[0]])) {
        return layout;
      }
    }
    return std::nullopt;
  }

  Layout layout_from(const Lines& row) const {
    const Header& best = candidates_[0];
    for (const Header& header : candidates_) {
      if (header.placement.required_missing > 0 || header.placement.found < best.placement.found) {
        break;
      }
      if (std::optional<Layout> layout = fitting_layout(header, row)) {
        check_headings(header);
        return *layout;
      }
    }
    // Reading the rows will say what is wrong with them.
    check_headings(best);
    return {row,           best.separator, best.headings.size(), false, best.placement.cells,
            best.headings, best.line};
  }

  void check_headings(const Header& header) const {
    if (header.headings.size() > most_columns) {
      fail(header.line, fmt::format("there are more columns than the limit of {}", most_columns));
    }
    const Placement& placement = header.placement;
    if (placement.contested != Placement::absent) {
      const int first = placement.cells[placement.contested];
      fail(header.line,
           fmt::format("columns {} ('{}') and {} ('{}') could both be {}; rename or remove one",
                       first + 1, excerpt(header.headings[first]), placement.rival_cell + 1,
                       excerpt(header.headings[placement.rival_cell]),
                       columns_[placement.contested].name));
    }
  }

  std::string required_names() const {
    std::string names;
    for (const WantedColumn& column : columns_) {
      if (column.required) {
        names += (names.empty() ? "" : ",") + column.name;
      }
    }
    return excerpt(names, 200);
  }

  [[noreturn]] void fail_on_missing_column(const Header& header) const {
    const std::vector<int>& cells = header.placement.cells;
    std::size_t missing = 0;
    while (!columns_[missing].required || cells[missing] != Placement::absent) {
      ++missing;
    }
    std::vector<std::string> unused(header.headings.begin(), header.headings.end());
    for (const int cell : cells) {
      if (cell != Placement::absent) {
        unused[cell].clear();
      }
    }
    std::erase(unused, "");
    constexpr const char* kinds[] = {"the time",    "the state with a free initial value",
                                     "the control", "the parameter",
                                     "the costate", "the name"};
    const WantedColumn& column = columns_[missing];
    const std::string* nearest = nearest_word(column.name, unused);
    fail(header.line,
         fmt::format("there is no column for {} '{}'; {}; the header needs at least {}",
                     kinds[static_cast<int>(column.kind)], column.name,
                     nearest == nullptr
                         ? "add it"
                         : fmt::format("add it, or rename '{}' if that is it", excerpt(*nearest)),
                     required_names()));
  }

  [[noreturn]] void fail_without_rows() const {
    const std::string limit = limit_reached_
                                  ? fmt::format(" within the limit of {} lines and {} MiB",
                                                most_lines_above_rows, most_bytes_above_rows >> 20)
                                  : "";
    if (candidates_.empty()) {
      const std::string seen =
          first_line_ ? fmt::format(" (line {}, '{}', names no {})", first_line_->number(),
                                    excerpt(first_line_->text()),
                                    columns_[0].kind == WantedColumn::Kind::data ? "such column"
                                                                                 : "variable")
                      : "";
      throw InputError(fmt::format("{}: there is no header{}{}; start the file with a line that "
                                   "names the columns, at least {}",
                                   origin_, limit, seen, required_names()));
    }
    if (!have_header()) {
      fail_on_missing_column(candidates_[0]);
    }
    const std::string seen =
        below_header_ && below_header_->number() > candidates_[0].line
            ? fmt::format("; line {} is '{}', and its cells must be plain numbers",
                          below_header_->number(), excerpt(below_header_->text()))
            : "";
    fail(candidates_[0].line, fmt::format("no row of numbers follows the header{}{}", limit, seen));
  }

  const std::vector<WantedColumn>& columns_;
  HeadingMatcher matcher_;
  const std::string& origin_;
  std::vector<Header> candidates_; ///< the best first
  std::optional<Lines> first_line_;
  std::optional<Lines> below_header_;
  bool limit_reached_ = false;
};

} // namespace

Layout find_layout(std::string_view text, const std::vector<WantedColumn>& columns,
                   const std::string& origin) {
  return LayoutSearch(columns, origin).run(text);
}

} // namespace ocbench
