#include "files/plain_toml.hpp"

#include <algorithm>

#include <fmt/format.h>

#include <ocbench/error.hpp>

#include "files/limits.hpp"
#include "text/unicode.hpp"

namespace ocbench {
namespace {

constexpr int most_key_parts = 8;
constexpr std::u32string_view double_quotes = U"\"“”„";
constexpr std::u32string_view single_quotes = U"'‘’";

bool among(char32_t character, std::u32string_view set) {
  return set.find(character) != std::u32string_view::npos;
}

/// Whether TOML takes this for a decimal number. No key of a problem file has a use for its other
/// bare values.
bool is_toml_number(std::string_view text) {
  const auto accept = [&](std::string_view set) {
    const bool found = !text.empty() && set.find(text[0]) != std::string_view::npos;
    text.remove_prefix(found ? 1 : 0);
    return found;
  };
  const auto digits = [&] {
    const std::size_t before = text.size();
    while (accept("0123456789") || (text.size() < before && accept("_"))) {
    }
    return text.size() < before;
  };
  accept("+-");
  if (text == "inf" || text == "nan") {
    return true;
  }
  if ((text.size() > 1 && text[0] == '0' && is_digit(text[1])) || !digits() ||
      (accept(".") && !digits())) {
    return false;
  }
  if (accept("eE")) {
    accept("+-");
    return digits() && text.empty();
  }
  return text.empty();
}

class Rewriter {
public:
  Rewriter(std::string_view text, const std::string& origin)
      : text_(text), characters_(to_characters(text)), origin_(origin) {}

  std::string run() {
    while (next_ < characters_.size()) {
      const char32_t character = peek();
      if (character == '#') {
        next_ = std::min(characters_.find('\n', next_), characters_.size());
      } else if (among(character, double_quotes) || among(character, single_quotes)) {
        copy_string();
      } else if (among(character, U" \n=,[]{}") || (character == '.' && !in_value_)) {
        copy_punctuation();
      } else if (in_value_) {
        copy_bare_value();
      } else {
        copy_bare_key();
      }
    }
    return std::move(plain_);
  }

private:
  char32_t raw(std::size_t ahead = 0) const {
    return next_ + ahead < characters_.size() ? characters_[next_ + ahead] : '\n';
  }
  char32_t peek() const { return raw() == '\n' ? '\n' : plain_form(raw()); }

  void copy(std::size_t count = 1) {
    for (; count > 0 && next_ < characters_.size(); --count) {
      append_utf8(plain_, characters_[next_++]);
    }
  }

  [[noreturn]] void fail(std::size_t position, const std::string& cause) const {
    const auto line = 1 + std::count(characters_.data(), characters_.data() + position, U'\n');
    throw InputError(
        fmt::format("{}:{}: {}\n{}", origin_, line, cause, with_caret(text_, position)));
  }

  void copy_punctuation() {
    const auto mark = static_cast<char>(peek());
    if (mark == '.' && ++key_parts_ >= most_key_parts) {
      fail(next_, fmt::format("a key has more parts than the limit of {}", most_key_parts));
    }
    if (mark == ',' && open_.ends_with('[') && ++list_items_ > most_constraints) {
      fail(next_,
           fmt::format("the lists are longer than the limit of {} constraints", most_constraints));
    }
    if (mark == '=') {
      in_value_ = true;
    } else if (mark == '{' || (mark == '[' && in_value_)) {
      open_ += mark;
      in_value_ = mark == '[';
    } else if ((mark == '}' || mark == ']') && !open_.empty()) {
      open_.pop_back();
      in_value_ = true;
    } else if (mark == ',' || (mark == '\n' && !open_.ends_with('['))) {
      in_value_ = open_.ends_with('[');
    }
    key_parts_ = mark == '=' || mark == '\n' ? 0 : key_parts_;
    plain_ += mark;
    ++next_;
  }

  void copy_string() {
    const char32_t quote = raw();
    if (quote != '"' && quote != '\'') {
      copy_typeset_string(among(quote, double_quotes) ? double_quotes : single_quotes);
      return;
    }
    const auto at_triple = [&] { return raw() == quote && raw(1) == quote && raw(2) == quote; };
    const bool several_lines = at_triple();
    copy(several_lines ? 3 : 1);
    while (next_ < characters_.size() &&
           (several_lines ? !at_triple() : raw() != quote && raw() != '\n')) {
      if (quote == '"' && raw() == '\\') {
        copy_escape(several_lines);
      } else {
        copy();
      }
    }
    for (int closing = several_lines ? 5 : 1; closing > 0 && raw() == quote; --closing) {
      copy();
    }
  }

  /// toml++ 3.3 has undefined behaviour when it asks whether a Greek or accented letter is a space,
  /// as it does after a backslash, so no such letter is left there.
  void copy_escape(bool several_lines) {
    copy();
    if (raw() > '~') {
      fail(next_, "unknown escape sequence; write a backslash as \\\\");
    }
    if (!several_lines || !among(raw(), U" \t\n")) {
      copy();
      return;
    }
    for (; next_ < characters_.size() && among(peek(), U" \n"); ++next_) {
      plain_ += static_cast<char>(peek());
    }
    if (raw() > '~') {
      plain_ += fmt::format("\\U{:08X}", unsigned{characters_[next_++]});
    }
  }

  void copy_typeset_string(std::u32string_view quotes) {
    const std::size_t start = next_++;
    const std::size_t end = characters_.find_first_of(std::u32string(quotes) + U'\n', next_);
    if (end == std::u32string::npos || characters_[end] == '\n' || end == next_) {
      fail(start, "write plain quotes around the text, on one line");
    }
    append_quoted(characters_.substr(next_, end - next_));
    next_ = end + 1;
  }

  void append_quoted(std::u32string_view text) {
    plain_ += '"';
    for (const char32_t character : text) {
      plain_ += among(character, U"\"\\") ? "\\" : "";
      append_utf8(plain_, character);
    }
    plain_ += '"';
  }

  void copy_bare_key() {
    std::u32string key;
    do {
      key += raw();
      ++next_;
    } while (!among(peek(), U" \n=,[]{}.#\"'\\"));
    if (std::all_of(key.begin(), key.end(), [](char32_t character) { return character < 0x80; })) {
      plain_ += to_utf8(key);
    } else {
      append_quoted(key);
    }
  }

  void copy_bare_value() {
    const std::size_t start = next_;
    std::string value;
    for (int depth = 0; !among(peek(), U"\n#]}") && (peek() != ',' || depth > 0); ++next_) {
      depth += peek() == '(' ? 1 : peek() == ')' ? -1 : 0;
      append_utf8(value, peek());
    }
    const std::string_view word = trimmed(value);
    if (word.find('=') != std::string_view::npos && open_.ends_with('{')) {
      fail(start, "a comma is missing after this value");
    }
    if (!is_toml_number(word)) {
      fail(start, fmt::format("a name or an expression needs quotes, and so does a number that "
                              "TOML does not know; write \"{}\"",
                              excerpt(word)));
    }
    if (peek() == ',' && is_digit(raw(1)) && !open_.ends_with('[')) {
      fail(next_, "write decimals with a point, and no thousands separator");
    }
    plain_ += value;
  }

  std::string_view text_;
  std::u32string characters_;
  const std::string& origin_;
  std::size_t next_ = 0;
  std::string plain_;
  std::string open_; ///< the brackets of the lists and inline tables that are not yet closed
  bool in_value_ = false;
  int key_parts_ = 0;
  std::size_t list_items_ = 0;
};

} // namespace

std::string plain_toml(std::string_view text, const std::string& origin) {
  return Rewriter(text, origin).run();
}

} // namespace ocbench
