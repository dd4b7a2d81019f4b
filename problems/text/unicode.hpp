#pragma once

#include <cstddef>
#include <string>
#include <string_view>

namespace ocbench {

inline constexpr char32_t invalid_character = 0xFFFFFFFF;

/// The UTF-8 character at `position`, which moves past it. A byte that starts none gives
/// `invalid_character`.
char32_t next_character(std::string_view text, std::size_t& position);

void append_utf8(std::string& text, char32_t character);
std::string to_utf8(std::u32string_view characters);
std::u32string to_characters(std::string_view text);

/// The ASCII that a typeset space, dash, product sign or the like stands for, or else the
/// character itself.
char32_t plain_form(char32_t character);

/// `_` and the letters of any script, with their accents and subscripts.
bool is_letter(char32_t character);

constexpr bool is_digit(char32_t character) { return character >= '0' && character <= '9'; }

/// Lowers the plain Latin-1, Greek and Cyrillic capitals, whatever the locale.
std::string lower_case(std::string_view text);

/// Without the spaces of any kind at its ends.
std::string_view trimmed(std::string_view text);

/// A user's text for a message: on one line, without control characters, and cut if it is long.
std::string excerpt(std::string_view text, std::size_t most_characters = 60);

/// Two indented lines: the line of `text` around a character, and a caret beneath that character.
std::string with_caret(std::string_view text, std::size_t character);

} // namespace ocbench
