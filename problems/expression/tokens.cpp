#include "expression/tokens.hpp"

#include <algorithm>
#include <charconv>

#include <fmt/format.h>

#include "platform/system.hpp"
#include "text/unicode.hpp"

namespace ocbench {
namespace {

using Kind = Token::Kind;

constexpr std::u32string_view superscript_digits = U"⁰¹²³⁴⁵⁶⁷⁸⁹";

bool among(char32_t character, std::u32string_view set) {
  return set.find(character) != std::u32string_view::npos;
}

bool continues_name(char32_t character) { return is_letter(character) || is_digit(character); }

/// What to write in place of a character that other notations use.
std::string_view remedy(char32_t character) {
  constexpr std::pair<std::u32string_view, std::string_view> remedies[] = {
      {U"[]{}", "; group with ( and )"},
      {U"|", "; write |x| as abs(x)"},
      {U"√", "; write sqrt(...)"},
      {U".", "; write * / ^ without a dot, and functions without a module's name"},
      {U"'′’", "; a derivative must be a state or a control of its own"},
      {U"°", "; angles are in radians, so write 30° as 30*pi/180"},
      {U"\\$", "; write plain text, not LaTeX"},
      {U"#%", "; a comment starts with # and goes outside the quotes"},
      {U"!≠~", "; the comparisons are ==, <= and >="},
      {U";&", "; each constraint takes a string of its own"},
  };
  for (const auto& [characters, advice] : remedies) {
    if (among(character, characters)) {
      return advice;
    }
  }
  return "";
}

class Lexer {
public:
  explicit Lexer(std::string_view text) : text_(text) {}

  Token next() {
    while (peek() == ' ') {
      take();
    }
    Token token{.position = position_};
    const std::size_t first = byte_;
    if (byte_ < text_.size()) {
      read(token);
    }
    token.text = text_.substr(first, byte_ - first);
    return token;
  }

private:
  char32_t peek(int ahead = 0) const {
    char32_t character = 0;
    std::size_t byte = byte_;
    for (int i = 0; i <= ahead; ++i) {
      character = byte < text_.size() ? next_character(text_, byte) : 0;
    }
    return plain_form(character);
  }

  char32_t take() {
    ++position_;
    return plain_form(next_character(text_, byte_));
  }

  bool accept(char32_t character) {
    if (peek() != character) {
      return false;
    }
    take();
    return true;
  }

  void read(Token& token) {
    if (is_digit(peek()) || (peek() == '.' && is_digit(peek(1)))) {
      token.kind = Kind::number;
      token.value = number();
    } else if (is_letter(peek())) {
      token.kind = Kind::name;
      while (continues_name(peek())) {
        take();
      }
    } else if (among(peek(among(peek(), U"⁻⁺") ? 1 : 0), superscript_digits)) {
      token.kind = Kind::superscript;
      token.value = superscript();
    } else {
      token.kind = sign();
    }
  }

  double number() {
    const std::size_t start = position_;
    std::string digits;
    const auto take_digits = [&] {
      while (is_digit(peek())) {
        digits += static_cast<char>(take());
      }
    };
    take_digits();
    if (accept('.')) {
      digits += '.';
      take_digits();
    }
    if (among(peek(), U"eE") && is_digit(peek(among(peek(1), U"+-") ? 2 : 1))) {
      digits += static_cast<char>(take());
      digits += static_cast<char>(take());
      take_digits();
    }
    if (peek() == '.' && is_digit(peek(1))) {
      throw ExpressionError("a number has one decimal point, before its exponent", position_);
    }
    double value = 0;
    if (platform::parse_number(digits.data(), digits.data() + digits.size(), value).ec !=
        std::errc{}) {
      throw ExpressionError(
          fmt::format("{} is beyond the range of double precision", excerpt(digits)), start);
    }
    return value;
  }

  double superscript() {
    const bool negative = !accept(U'⁺') && accept(U'⁻');
    double value = 0;
    while (among(peek(), superscript_digits)) {
      value = 10 * value + static_cast<double>(superscript_digits.find(take()));
    }
    if (peek() == '*' && among(peek(1), superscript_digits)) {
      throw ExpressionError("write a fractional power with ^, as in x^1.5", position_);
    }
    return negative ? -value : value;
  }

  Kind sign() {
    const std::size_t start = position_;
    const char32_t character = take();
    if (character == '*' && accept('*')) {
      return Kind::power;
    }
    if (among(character, U"+-*/^(),")) {
      return static_cast<Kind>(character);
    }
    if (among(character, U"≤⩽≦≥⩾≧")) {
      return among(character, U"≤⩽≦") ? Kind::at_most : Kind::at_least;
    }
    if (character == U'∞') {
      return Kind::name;
    }
    if (character == '=' && !among(peek(), U"<>")) {
      accept('=');
      return Kind::equal;
    }
    if (character == '=') {
      throw ExpressionError(fmt::format("write '{}='", static_cast<char>(peek())), start);
    }
    if (among(character, U"<>")) {
      if (!accept('=')) {
        return character == '<' ? Kind::less : Kind::greater;
      }
      return static_cast<Kind>(character);
    }
    const std::string code =
        character > '~' || character < ' ' ? fmt::format(" (U+{:04X})", unsigned{character}) : "";
    throw ExpressionError(fmt::format("unexpected '{}'{}{}", excerpt(to_utf8({&character, 1})),
                                      code, remedy(character)),
                          start);
  }

  std::string_view text_;
  std::size_t byte_ = 0;
  std::size_t position_ = 0;
};

char32_t canonical_letter(char32_t letter) {
  constexpr std::u32string_view latin = U"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz";
  constexpr std::u32string_view greek =
      U"ΑΒΓΔΕΖΗΘΙΚΛΜΝΞΟΠΡϴΣΤΥΦΧΨΩ∇αβγδεζηθικλμνξοπρςστυφχψω∂ϵϑϰϕϱϖ";
  constexpr char32_t italic_latin = U'𝐴';
  constexpr char32_t italic_greek = U'𝛢';
  if (letter >= italic_latin && letter < italic_latin + latin.size()) {
    return latin[letter - italic_latin];
  }
  if (letter >= italic_greek && letter < italic_greek + greek.size()) {
    return greek[letter - italic_greek];
  }
  constexpr std::u32string_view twins = U"\u00B5\u2126\u210E"; // micro, ohm, italic h
  return among(letter, twins) ? U"\u03BC\u03A9h"[twins.find(letter)] : plain_form(letter);
}

} // namespace

std::vector<Token> tokenize(std::string_view text) {
  Lexer lexer(text);
  std::vector<Token> tokens;
  do {
    tokens.push_back(lexer.next());
  } while (tokens.back().kind != Kind::end);
  return tokens;
}

bool is_name(std::string_view text) {
  const std::u32string characters = to_characters(text);
  return !characters.empty() && is_letter(characters[0]) &&
         std::all_of(characters.begin(), characters.end(), continues_name);
}

std::string canonical_name(std::string_view name) {
  std::string result;
  for (std::size_t position = 0; position < name.size();) {
    append_utf8(result, canonical_letter(next_character(name, position)));
  }
  return result;
}

} // namespace ocbench
