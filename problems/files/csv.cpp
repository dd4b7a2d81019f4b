#include "files/csv.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <limits>

#include "platform/system.hpp"
#include "text/unicode.hpp"

namespace ocbench {
namespace {

constexpr std::size_t npos = std::string_view::npos;

/// A spreadsheet's error values, which start like comments.
bool starts_with_error_value(std::string_view text) {
  constexpr std::string_view values[] = {"#N/A", "#DIV/0!", "#VALUE!", "#REF!", "#NUM!", "#NAME?"};
  return std::any_of(std::begin(values), std::end(values),
                     [&](std::string_view value) { return text.starts_with(value); });
}

/// Where the quote that opens a text is closed. Two quotes in a row stand for one.
std::size_t closing_quote(std::string_view text) {
  std::size_t close = text.find(text[0], 1);
  while (close != npos && close + 1 < text.size() && text[close + 1] == text[0]) {
    close = text.find(text[0], close + 2);
  }
  return close;
}

bool is_blank(char byte) { return byte == ' ' || byte == '\t'; }

/// A row goes on past the end of its line if a cell in quotes does.
std::size_t end_of_row(std::string_view text, std::size_t end) {
  constexpr std::string_view cell_ends = ",;\t\n";
  if (text.starts_with('#') || text.starts_with('%')) {
    return end;
  }
  for (std::size_t open = text.substr(0, end).find('"'); open != npos;) {
    const std::size_t length = closing_quote(text.substr(open));
    if (length == npos) {
      break;
    }
    const std::size_t after = open + length + 1;
    if (after > end) {
      if ((open > 0 && cell_ends.find(text[open - 1]) == npos) ||
          (after < text.size() && cell_ends.find(text[after]) == npos)) {
        break; // a stray quote, as in 5" pipe
      }
      end = std::min(text.find('\n', after), text.size());
    }
    open = text.substr(0, end).find('"', after);
  }
  return end;
}

/// The plain ASCII of a number in the notation of C, or "" if it is too long to be one.
std::string plain_number(std::string_view text) {
  std::string plain;
  for (std::size_t position = 0; position < text.size() && text.size() < 400;) {
    const char32_t character = plain_form(next_character(text, position));
    const bool after_digit = !plain.empty() && (is_digit(plain.back()) || plain.back() == '.');
    if (character == ',') {
      plain += '.';
    } else if (after_digit && (character == 'd' || character == 'D' || character == 'E')) {
      plain += 'e';
    } else if (after_digit && (character == '-' || character == '+') &&
               position + 3 == text.size() && plain.find('.') != npos) {
      // Fortran drops the letter of a three-digit exponent: 0.1234-100.
      plain += {'e', static_cast<char>(character)};
    } else {
      append_utf8(plain, character);
    }
  }
  return plain.starts_with('+') && !plain.starts_with("+-") ? plain.substr(1) : plain;
}

bool parse_whole(std::string_view text, double& value) {
  const auto [end, error] = platform::parse_number(text.data(), text.data() + text.size(), value);
  if (error == std::errc::result_out_of_range) {
    value = text.find("e-") != npos ? 0 : std::numeric_limits<double>::infinity();
  }
  return error != std::errc::invalid_argument && end == text.data() + text.size();
}

bool could_be_grouped(std::string_view text, std::size_t mark) {
  const std::size_t first = text.find_first_of("0123456789");
  return first < mark && mark - first <= 3 && text[first] != '0' && mark + 4 == text.size() &&
         text.find_first_not_of("0123456789", mark + 1) == npos;
}

} // namespace

bool Lines::advance() {
  while (!rest_.empty()) {
    if (rest_[0] == '\n') {
      rest_.remove_prefix(1);
      ++next_number_;
      continue;
    }
    const std::size_t line_end = std::min(rest_.find('\n'), rest_.size());
    const std::size_t end = end_of_row(rest_, line_end);
    text_ = rest_.substr(0, end);
    rest_.remove_prefix(std::min(end + 1, rest_.size()));
    number_ = next_number_;
    next_number_ += 1 + static_cast<int>(std::count(text_.begin() + line_end, text_.end(), '\n'));
    if (text_.find_first_not_of(" \t\n,;\"") != npos && !trimmed(text_).empty()) {
      return true;
    }
  }
  return false;
}

bool Lines::is_comment() const {
  const std::string_view line = text_.substr(text_.find_first_not_of(" \t\""));
  return (line.starts_with('#') && !starts_with_error_value(line)) || line.starts_with('%') ||
         line.starts_with("//") || line.starts_with("```");
}

std::string_view Lines::without_comment_mark() const {
  std::string_view line = text_.substr(text_.find_first_not_of(" \t"));
  line.remove_prefix(std::min(line.find_first_not_of("#%/"), line.size()));
  return line;
}

void split_cells(std::string_view line, char separator, std::size_t most,
                 std::vector<std::string_view>& cells) {
  const auto separates = [&](char byte) {
    return separator == blanks ? is_blank(byte) : byte == separator;
  };
  cells.clear();
  while (cells.size() < most) {
    while (!line.empty() && (line[0] == ' ' || (line[0] == '\t' && separator != '\t'))) {
      line.remove_prefix(1);
    }
    if (line.empty() && separator == blanks) {
      return;
    }
    const bool opens_quote = line.starts_with('"') || line.starts_with('\'');
    const std::size_t close = opens_quote ? closing_quote(line) : npos;
    const std::size_t end =
        std::find_if(line.begin() + (close == npos ? 0 : close), line.end(), separates) -
        line.begin();
    const std::string_view cell = trimmed(line.substr(0, end));
    cells.push_back(close != npos && cell.size() == close + 1 ? trimmed(cell.substr(1, close - 1))
                                                              : cell);
    if (end == line.size()) {
      return;
    }
    line.remove_prefix(end + 1);
  }
}

Cell read_cell(std::string_view text) {
  constexpr double nan = std::numeric_limits<double>::quiet_NaN();
  Cell cell;
  if (text.empty()) {
    return {Cell::Kind::empty, nan};
  }
  const bool usual = parse_whole(text, cell.value) && std::isfinite(cell.value);
  if (!usual && !parse_whole(plain_number(text), cell.value)) {
    const std::string word = lower_case(text.substr(0, 8));
    const bool missing = word == "na" || word == "n/a" || word == "#n/a" || word == "missing" ||
                         word == "none" || word == "null" || word == "<na>";
    return {missing ? Cell::Kind::not_a_number : Cell::Kind::text, nan};
  }
  cell.kind = std::isfinite(cell.value) ? Cell::Kind::number
              : std::isnan(cell.value)  ? Cell::Kind::not_a_number
                                        : Cell::Kind::infinite;
  const auto mark =
      std::find_if(text.begin(), text.end(), [](char byte) { return byte == '.' || byte == ','; });
  if (mark != text.end()) {
    cell.decimal_mark = *mark;
    cell.could_be_grouped = *mark == ',' && could_be_grouped(text, mark - text.begin());
  }
  return cell;
}

double rounding_of(std::string_view text) {
  const std::string plain = plain_number(text);
  const std::size_t end = std::min(plain.find('e'), plain.size());
  const std::size_t point = plain.find('.');
  double exponent = 0;
  if (end < plain.size()) {
    parse_whole(plain_number(plain.substr(end + 1)), exponent);
  }
  return 0.5 * std::pow(10.0, exponent - static_cast<double>(point < end ? end - point - 1 : 0));
}

void append_number(std::string& text, double value) {
  char digits[32];
  text.append(digits, std::to_chars(digits, digits + sizeof digits, value).ptr);
}

void append_cell(std::string& text, std::string_view cell) {
  const bool formula = cell.find_first_of("=+-@\t\r") == 0;
  if (!formula && cell.find_first_of(",\"\n\r") == npos) {
    text += cell;
    return;
  }
  text += formula ? "\"'" : "\"";
  for (const char byte : cell) {
    text.append(byte == '"' ? 2 : 1, byte);
  }
  text += '"';
}

} // namespace ocbench
