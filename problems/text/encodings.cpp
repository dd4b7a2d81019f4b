#include "text/files.hpp"
#include "text/unicode.hpp"

namespace ocbench {
namespace {

using namespace std::string_view_literals;

char32_t from_windows_1252(char byte) {
  // It differs from Latin-1 only from 0x80 to 0x9F.
  constexpr std::u32string_view high = U"€\uFFFD‚ƒ„…†‡ˆ‰Š‹Œ\uFFFDŽ\uFFFD\uFFFD‘’“”•–—˜™š›œ\uFFFDžŸ";
  static_assert(high.size() == 32);
  const auto code = static_cast<unsigned char>(byte);
  return code >= 0x80 && code < 0xA0 ? high[code - 0x80] : code;
}

/// UTF-8, Windows-1252, or UTF-8 into which another editor has put a few bytes of Windows-1252.
std::string from_narrow(std::string_view bytes) {
  std::size_t sequences = 0;
  std::size_t strays = 0;
  for (std::size_t position = 0; position < bytes.size();) {
    if (static_cast<unsigned char>(bytes[position]) < 0x80) {
      ++position;
    } else {
      ++(next_character(bytes, position) == invalid_character ? strays : sequences);
    }
  }
  if (strays == 0) {
    return std::string(bytes);
  }
  std::string text;
  text.reserve(bytes.size() + 2 * strays);
  for (std::size_t position = 0; position < bytes.size();) {
    const char byte = bytes[position];
    char32_t character = invalid_character;
    if (sequences >= strays) {
      character = next_character(bytes, position);
    } else {
      ++position;
    }
    append_utf8(text, character == invalid_character ? from_windows_1252(byte) : character);
  }
  return text;
}

/// UTF-16 or UTF-32, by the `width` of a unit in bytes.
std::string from_wide(std::string_view bytes, std::size_t width, bool big_endian) {
  const auto unit = [&](std::size_t position) {
    char32_t value = 0;
    for (std::size_t i = 0; i < width && position + width <= bytes.size(); ++i) {
      value = value << 8 |
              static_cast<unsigned char>(bytes[position + (big_endian ? i : width - 1 - i)]);
    }
    return value;
  };
  std::string text;
  for (std::size_t position = 0; position + width <= bytes.size(); position += width) {
    char32_t character = unit(position);
    if (character >> 10 == 0xD800 >> 10 && unit(position + width) >> 10 == 0xDC00 >> 10) {
      position += width;
      character = 0x10000 + ((character & 0x3FF) << 10 | (unit(position) & 0x3FF));
    }
    append_utf8(text, character);
  }
  if (bytes.size() % width != 0) {
    append_utf8(text, invalid_character);
  }
  return text;
}

/// Unmarked UTF-16 shows itself by the zero halves of its ASCII characters.
bool has_zero_halves(std::string_view bytes, std::size_t half) {
  const std::string_view start = bytes.substr(0, 1024);
  std::size_t zeros = 0;
  for (std::size_t position = half; position < start.size(); position += 2) {
    zeros += start[position] == 0 ? 1 : 0;
  }
  return 4 * zeros > start.size();
}

std::string from_any_encoding(std::string_view bytes) {
  if (bytes.starts_with("\xFF\xFE\0\0"sv) || bytes.starts_with("\0\0\xFE\xFF"sv)) {
    return from_wide(bytes.substr(4), 4, bytes[0] == 0);
  }
  if (bytes.starts_with("\xFF\xFE") || bytes.starts_with("\xFE\xFF")) {
    return from_wide(bytes.substr(2), 2, bytes[0] == '\xFE');
  }
  if (has_zero_halves(bytes, 0) || has_zero_halves(bytes, 1)) {
    return from_wide(bytes, 2, has_zero_halves(bytes, 0));
  }
  while (bytes.starts_with("\xEF\xBB\xBF")) {
    bytes.remove_prefix(3);
  }
  return from_narrow(bytes);
}

/// \r\n, \r, and the \r\r\n that Python's csv module writes on Windows, all become \n.
void unify_line_endings(std::string& text) {
  std::size_t kept = text.find('\r');
  if (kept == std::string::npos) {
    return;
  }
  for (std::size_t i = kept; i < text.size(); ++i) {
    const std::string_view rest = std::string_view(text).substr(i);
    if (text[i] != '\r') {
      text[kept++] = text[i];
    } else if (!rest.starts_with("\r\n") && !rest.starts_with("\r\r\n")) {
      text[kept++] = '\n';
    }
  }
  text.resize(kept);
}

} // namespace

std::string decode_text(std::string_view bytes) {
  std::string text = from_any_encoding(bytes);
  unify_line_endings(text);
  if (text.ends_with('\x1A')) { // the end-of-file mark of DOS
    text.pop_back();
  }
  return text;
}

} // namespace ocbench
