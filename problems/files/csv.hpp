#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

namespace ocbench {

/// The separator that stands for any run of spaces and tabs.
inline constexpr char blanks = ' ';

/// Walks over the lines of a text. A copy remembers its place.
class Lines {
public:
  explicit Lines(std::string_view text) : rest_(text) {}

  /// Moves to the next line that has more than spaces and separators, if there is one.
  bool advance();

  std::string_view text() const { return text_; }
  int number() const { return number_; }
  /// The line starts with #, % or //, or is the fence of a Markdown block.
  bool is_comment() const;
  std::string_view without_comment_mark() const;

private:
  std::string_view rest_;
  std::string_view text_;
  int number_ = 0;
  int next_number_ = 1;
};

/// A line's cells, without their quotes and the spaces around them. It stops at `most` cells.
void split_cells(std::string_view line, char separator, std::size_t most,
                 std::vector<std::string_view>& cells);

/// What a cell holds, as other tools write numbers.
struct Cell {
  enum class Kind { number, empty, not_a_number, infinite, text };

  Kind kind = Kind::text;
  double value = 0;
  char decimal_mark = 0; ///< '.', ',' or none
  /// As in "1,234", the mark could be a thousands separator.
  bool could_be_grouped = false;
};

Cell read_cell(std::string_view text);

/// How far a number that is printed like this may lie from the true one: half its last digit.
double rounding_of(std::string_view text);

/// Adds the shortest digits that read back exactly.
void append_number(std::string& text, double value);

/// Adds a text that stays one cell, and that a spreadsheet does not take for a formula.
void append_cell(std::string& text, std::string_view cell);

} // namespace ocbench
