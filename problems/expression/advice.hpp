#pragma once

#include <span>
#include <string>
#include <string_view>

#include "expression/parse.hpp"

/// What to tell someone who typed a word that the scope lacks.
namespace ocbench {

std::string advice_on_name(std::string_view word, const Scope& scope);

/// `call` runs from the function's name to the end of the expression.
std::string advice_on_call(std::span<const Token> call, const Scope& scope);

} // namespace ocbench
