#include "files/decimal_marks.hpp"

#include <algorithm>

#include <fmt/format.h>

#include <ocbench/error.hpp>

#include "text/unicode.hpp"

namespace ocbench {

void DecimalMarks::note(const Cell& cell, std::string_view text, int line) {
  Witness& witness = cell.decimal_mark == ',' ? comma_ : point_;
  if (cell.decimal_mark != 0 && witness.line == 0) {
    witness = {line, text};
  }
  sure_of_comma_ |= cell.decimal_mark == ',' && !cell.could_be_grouped;
}

void DecimalMarks::check(const std::string& origin, char separator) const {
  if (comma_.line != 0 && point_.line != 0) {
    throw InputError(
        fmt::format("{}:{}: '{}' (line {}) has a comma and '{}' (line {}) has a point; "
                    "use one decimal mark and no thousands separator",
                    origin, std::max(comma_.line, point_.line), excerpt(comma_.text), comma_.line,
                    excerpt(point_.text), point_.line));
  }
  if (comma_.line != 0 && !sure_of_comma_ && separator != ';') {
    throw InputError(fmt::format("{}:{}: the comma in '{}' could mark decimals or thousands; write "
                                 "decimal points and no thousands separator",
                                 origin, comma_.line, excerpt(comma_.text)));
  }
}

} // namespace ocbench
