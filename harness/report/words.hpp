#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include <ocbench/options.hpp>

namespace ocbench {

/// Each makes any text safe to show: it stays text, on one line, and runs nothing.
std::string html_text(std::string_view text);
std::string markdown_text(std::string_view text);
std::string csv_field(std::string_view text);
std::string terminal_text(std::string_view text);

/// Each gives "-" for a number that is missing.
std::string figure(std::optional<double> number, int digits = 7);
std::string error_figure(std::optional<double> error);  ///< "3.2e-5"
std::string time_figure(std::optional<double> seconds); ///< "3.2 ms"

/// "3.2 ± 0.4 ms"
std::string time_figure(double seconds, double spread);

/// An option or a detail, with a number rounded for reading.
std::string value_words(const Value& value);

/// "1 pair", "2 pairs". `many` is for a plural that does not just add an s.
std::string counted(std::size_t count, std::string_view one, std::string_view many = {});
std::string join(const std::vector<std::string>& words, std::string_view between = ", ");
/// Joins those that are not empty, with spaces.
std::string join_sentences(std::vector<std::string> sentences);

/// Characters, not bytes.
std::size_t text_width(std::string_view text);
std::string shortened(std::string_view text, std::size_t most_width);
/// The text broken at spaces into lines of at most `width` characters, where its words allow.
std::vector<std::string> wrapped(std::string_view text, std::size_t width);
/// Indented lines that fit a terminal.
std::string paragraph(std::string_view text, std::size_t indent = 0);

inline constexpr std::size_t screen_width = 80;

} // namespace ocbench
