#include "text/unicode.hpp"

#include <algorithm>

namespace ocbench {
namespace {

constexpr char32_t replacement_character = 0xFFFD;

bool within(char32_t character, char32_t first, char32_t last) {
  return character >= first && character <= last;
}

/// Control characters could move the cursor of the terminal that shows a message.
char32_t printable(char32_t character) {
  if (character == '\n' || character == '\t') {
    return ' ';
  }
  return character < ' ' || within(character, 0x7F, 0x9F) ? replacement_character : character;
}

bool is_continuation(char byte) { return (static_cast<unsigned char>(byte) & 0xC0) == 0x80; }

} // namespace

char32_t next_character(std::string_view text, std::size_t& position) {
  const auto lead = static_cast<unsigned char>(text[position++]);
  if (lead < 0x80) {
    return lead;
  }
  const std::size_t more = lead >= 0xF0 ? 3 : lead >= 0xE0 ? 2 : 1;
  if (lead < 0xC2 || lead > 0xF4 || position + more > text.size()) {
    return invalid_character;
  }
  char32_t character = lead & (0x3FU >> more);
  for (const char byte : text.substr(position, more)) {
    if (!is_continuation(byte)) {
      return invalid_character;
    }
    character = character << 6 | (static_cast<unsigned char>(byte) & 0x3FU);
  }
  constexpr char32_t least[] = {0, 0x80, 0x800, 0x10000};
  if (!within(character, least[more], 0x10FFFF) || within(character, 0xD800, 0xDFFF)) {
    return invalid_character;
  }
  position += more;
  return character;
}

void append_utf8(std::string& text, char32_t character) {
  if (character > 0x10FFFF || within(character, 0xD800, 0xDFFF)) {
    character = replacement_character;
  }
  const int more = character < 0x80 ? 0 : character < 0x800 ? 1 : character < 0x10000 ? 2 : 3;
  constexpr char32_t lead[] = {0, 0xC0, 0xE0, 0xF0};
  text += static_cast<char>(lead[more] | character >> (6 * more));
  for (int i = more - 1; i >= 0; --i) {
    text += static_cast<char>(0x80 | (character >> (6 * i) & 0x3F));
  }
}

std::string to_utf8(std::u32string_view characters) {
  std::string text;
  for (const char32_t character : characters) {
    append_utf8(text, character);
  }
  return text;
}

std::u32string to_characters(std::string_view text) {
  std::u32string characters;
  for (std::size_t position = 0; position < text.size();) {
    characters += next_character(text, position);
  }
  return characters;
}

char32_t plain_form(char32_t character) {
  if (character < 0x80) {
    return character == '\t' || character == '\n' || character == '\r' ? ' ' : character;
  }
  const auto among = [&](std::u32string_view forms) {
    return forms.find(character) != std::u32string_view::npos;
  };
  if (within(character, 0x2000, 0x200B) || among(U"\u00A0\u202F\u205F\u2060\u2061\u3000\uFEFF")) {
    return ' ';
  }
  if (within(character, 0x2010, 0x2014) || character == U'−') {
    return '-';
  }
  if (among(U"×·⋅∙∗•\u2062")) {
    return '*';
  }
  if (among(U"÷∕⁄")) {
    return '/';
  }
  if (among(U"ˆ")) {
    return '^';
  }
  // East Asian keyboards give the full-width forms of ASCII.
  return within(character, 0xFF01, 0xFF5E) ? character - 0xFF01 + '!' : character;
}

bool is_letter(char32_t character) {
  if (character < 0xC0) {
    return within(character, 'a', 'z') || within(character, 'A', 'Z') || character == '_' ||
           character == U'µ';
  }
  if (within(character, 0x2000, 0x2BFF)) {
    // Among punctuation and operators, only subscripts and symbols such as ℓ and Ω are letters.
    return within(character, 0x2080, 0x2089) || within(character, 0x2090, 0x209C) ||
           within(character, 0x2100, 0x214F);
  }
  return plain_form(character) == character && character < 0x40000 &&
         !within(character, 0x3000, 0x303F) && !within(character, 0xD800, 0xF8FF) &&
         !within(character, 0xFFF0, 0xFFFF) && !within(character, 0x1F000, 0x1FFFF);
}

std::string lower_case(std::string_view text) {
  std::string result(text);
  for (std::size_t at = 0, next = 0; at < text.size(); at = next) {
    const char32_t letter = next_character(text, next);
    // In each of these alphabets the small letter is 32 further on, and as long in UTF-8.
    if (letter >= 'A' && letter <= 'Z') {
      result[at] = static_cast<char>(letter + 32);
    } else if ((letter >= U'À' && letter <= U'Þ' && letter != U'×') ||
               (letter >= U'Α' && letter <= U'Ω') || (letter >= U'А' && letter <= U'Я')) {
      result.replace(at, next - at, to_utf8(std::u32string(1, letter + 32)));
    }
  }
  return result;
}

std::string_view trimmed(std::string_view text) {
  for (std::size_t next = 0; !text.empty(); next = 0) {
    if (plain_form(next_character(text, next)) != ' ') {
      break;
    }
    text.remove_prefix(next);
  }
  while (!text.empty()) {
    std::size_t last = text.size() - 1;
    while (last > 0 && is_continuation(text[last])) {
      --last;
    }
    std::size_t next = last;
    if (plain_form(next_character(text, next)) != ' ' || next != text.size()) {
      break;
    }
    text = text.substr(0, last);
  }
  return text;
}

std::string excerpt(std::string_view text, std::size_t most_characters) {
  std::string result;
  std::size_t position = 0;
  for (std::size_t count = 0; position < text.size() && count < most_characters; ++count) {
    append_utf8(result, printable(next_character(text, position)));
  }
  return position < text.size() ? result + "..." : result;
}

std::string with_caret(std::string_view text, std::size_t character) {
  constexpr std::size_t reach = 60;
  const std::u32string all = to_characters(text);
  character = std::min(character, all.size());
  std::size_t first = character;
  while (first > 0 && all[first - 1] != '\n' && character - first < reach) {
    --first;
  }
  const std::size_t end = std::min(all.find('\n', character), all.size());
  const std::string lead = first > 0 && all[first - 1] != '\n' ? "    ..." : "    ";
  const std::size_t before = character - first;
  return lead + excerpt(to_utf8(all.substr(first, end - first)), before + reach / 2) + "\n" +
         std::string(lead.size() + before, ' ') + "^";
}

} // namespace ocbench
