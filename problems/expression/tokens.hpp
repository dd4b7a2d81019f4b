#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include <ocbench/error.hpp>

namespace ocbench {

/// A mistake in the text of an expression. The message is the cause alone, since only the caller
/// knows where the text came from.
class ExpressionError : public InputError {
public:
  ExpressionError(const std::string& cause, std::size_t at) : InputError(cause), position(at) {}

  std::size_t position; ///< in characters, not bytes
};

struct Token {
  enum class Kind : char {
    number,
    name,
    superscript, ///< the ² of x²
    plus = '+',
    minus = '-',
    times = '*',
    over = '/',
    power = '^',
    open = '(',
    close = ')',
    comma = ',',
    equal = '=',
    at_most = '<',
    at_least = '>',
    less = '[', ///< strict, and so only for the condition of an `if`
    greater = ']',
    end = '$',
  };

  Kind kind = Kind::end;
  std::size_t position = 0; ///< in characters
  std::string_view text;    ///< as it was written
  double value = 0;         ///< of a number or a superscript
};

/// The tokens of an expression or a relation, closed by an `end`. They point into `text`.
std::vector<Token> tokenize(std::string_view text);

/// A letter or `_`, then letters, digits or `_`.
bool is_name(std::string_view text);

/// One spelling for names that look alike: the micro sign is a Greek mu, and the italic letters
/// that equation editors give are plain ones.
std::string canonical_name(std::string_view name);

} // namespace ocbench
