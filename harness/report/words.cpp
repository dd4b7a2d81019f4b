#include "report/words.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>

namespace ocbench {
namespace {

bool starts_character(char byte) { return (static_cast<unsigned char>(byte) & 0xC0) != 0x80; }

/// 1e-05 as 1e-5, and 1e+06 as 1e6.
std::string with_short_exponent(const std::string& number) {
  const auto mark = number.find('e');
  return mark == std::string::npos
             ? number
             : number.substr(0, mark + 1) + std::to_string(std::stoi(number.substr(mark + 1)));
}

struct TimeUnit {
  double seconds;
  const char* name;
  int decimals = 0;
};

/// The unit in which a time has two or three digits.
TimeUnit time_unit(double seconds) {
  TimeUnit unit = seconds < 0.9995e-3 ? TimeUnit{1e-6, "µs"}
                  : seconds < 0.9995  ? TimeUnit{1e-3, "ms"}
                                      : TimeUnit{1, "s"};
  unit.decimals = seconds / unit.seconds < 9.95 ? 1 : 0;
  return unit;
}

} // namespace

std::string terminal_text(std::string_view text) {
  std::string safe(text);
  std::replace_if(
      safe.begin(), safe.end(), [](unsigned char byte) { return byte < ' ' || byte == 0x7F; }, ' ');
  return safe;
}

std::string html_text(std::string_view text) {
  std::string safe;
  for (const char byte : terminal_text(text)) {
    safe += byte == '&'    ? "&amp;"
            : byte == '<'  ? "&lt;"
            : byte == '>'  ? "&gt;"
            : byte == '"'  ? "&quot;"
            : byte == '\'' ? "&#39;"
                           : std::string(1, byte);
  }
  return safe;
}

std::string markdown_text(std::string_view text) {
  std::string safe;
  for (const char byte : terminal_text(text)) {
    if (byte == '&' || byte == '<' || byte == '>') {
      safe += html_text({&byte, 1});
      continue;
    }
    if (std::string_view("\\`*_[]|~#$").find(byte) != std::string_view::npos) {
      safe += '\\';
    }
    safe += byte;
  }
  return safe;
}

std::string csv_field(std::string_view text) {
  std::string plain = terminal_text(text);
  // A spreadsheet takes a cell that starts so for a formula, even in quotes.
  const auto first = plain.find_first_not_of(' ');
  if (first != std::string::npos && first == plain.find_first_of("=+-@")) {
    plain.insert(0, "'");
  }
  if (plain.find_first_of(",;\"") == std::string::npos) {
    return plain;
  }
  std::string quoted = "\"";
  for (const char byte : plain) {
    quoted.append(byte == '"' ? 2 : 1, byte);
  }
  return quoted + '"';
}

std::string figure(std::optional<double> number, int digits) {
  // Adding zero drops the sign of a negative one.
  return number ? with_short_exponent(fmt::format("{:.{}g}", *number + 0.0, digits)) : "-";
}

std::string error_figure(std::optional<double> error) {
  if (!error || *error == 0) {
    return figure(error);
  }
  std::string text = with_short_exponent(fmt::format("{:.1e}", *error));
  if (const auto zero = text.find(".0e"); zero != std::string::npos) {
    text.erase(zero, 2);
  }
  return text.ends_with("e0") ? text.substr(0, text.size() - 2) : text;
}

std::string time_figure(std::optional<double> seconds) {
  if (!seconds) {
    return "-";
  }
  const TimeUnit unit = time_unit(*seconds);
  return fmt::format("{:.{}f} {}", *seconds / unit.seconds, unit.decimals, unit.name);
}

std::string time_figure(double seconds, double spread) {
  const TimeUnit unit = time_unit(seconds);
  const double least = unit.decimals == 0 ? 1 : 0.1;
  return fmt::format("{0:.{2}f} ± {1:.{2}f} {3}", seconds / unit.seconds,
                     std::max(spread / unit.seconds, least), unit.decimals, unit.name);
}

std::string value_words(const Value& value) {
  const double* number = std::get_if<double>(&value);
  return number != nullptr ? figure(*number) : to_text(value);
}

std::string counted(std::size_t count, std::string_view one, std::string_view many) {
  if (count != 1 && !many.empty()) {
    return fmt::format("{} {}", count, many);
  }
  return fmt::format("{} {}{}", count, one, count == 1 ? "" : "s");
}

std::string join(const std::vector<std::string>& words, std::string_view between) {
  std::string text;
  for (std::size_t i = 0; i < words.size(); ++i) {
    text.append(i == 0 ? "" : between).append(words[i]);
  }
  return text;
}

std::string join_sentences(std::vector<std::string> sentences) {
  std::erase(sentences, "");
  return join(sentences, " ");
}

std::size_t text_width(std::string_view text) {
  return std::count_if(text.begin(), text.end(), starts_character);
}

std::string shortened(std::string_view text, std::size_t most_width) {
  if (text_width(text) <= most_width) {
    return std::string(text);
  }
  std::size_t end = 0;
  for (std::size_t width = 0; !starts_character(text[end]) || ++width < most_width;) {
    ++end;
  }
  return std::string(text.substr(0, end)) + "…";
}

std::vector<std::string> wrapped(std::string_view text, std::size_t width) {
  const std::string safe = terminal_text(text);
  std::vector<std::string> lines(1);
  for (std::size_t start = 0; start < safe.size();) {
    const std::size_t end = std::min(safe.find(' ', start), safe.size());
    const std::string word = safe.substr(start, end - start);
    if (!lines.back().empty() && text_width(lines.back()) + 1 + text_width(word) > width) {
      lines.emplace_back();
    }
    lines.back() += (lines.back().empty() ? "" : " ") + word;
    start = end + 1;
  }
  return lines;
}

std::string paragraph(std::string_view text, std::size_t indent) {
  std::string lines;
  for (const std::string& line : wrapped(text, screen_width - indent)) {
    lines += std::string(indent, ' ') + line + '\n';
  }
  return lines;
}

} // namespace ocbench
