#include "expression/advice.hpp"

#include <fmt/format.h>

#include "text/suggest.hpp"
#include "text/unicode.hpp"

namespace ocbench {
namespace {

/// What to write for the functions of other tools.
std::string_view rewriting_of(const std::string& name) {
  constexpr std::pair<std::string_view, std::string_view> rewritings[] = {
      {" pow power ", "write a^b"},
      {" log2 ", "write log(x)/log(2)"},
      {" sec ", "write 1/cos(x)"},
      {" csc ", "write 1/sin(x)"},
      {" cot ", "write 1/tan(x)"},
      {" erfc ", "write 1 - erf(x)"},
      {" round ", "write floor(x + 0.5)"},
      {" fmod rem ", "write mod(a, b), which has the sign of b"},
      {" sgn signum ", "write sign(x)"},
      {" norm ", "write hypot(a, b), or sqrt(a^2 + b^2 + c^2)"},
      {" clip clamp sat saturate ", "write min(max(x, lower), upper)"},
      {" heaviside step ", "write if(x >= 0, 1, 0)"},
      {" ifelse if_else where piecewise iif ", "write if(a < b, x, y)"},
      {" interp interp1 interp2 interp1d interp2d interpolate interpolant lookup spline pchip "
       "table ",
       "give the data under [tables], as in f = { x = [0, 1], y = [2, 3] }, and write f(x)"},
      {" int integrate quad trapz ", "write integral(e) in cost.terminal or constraints.terminal, "
                                     "or add a state with the rate e"},
      {" final end terminal ", "in a terminal expression, a state's name alone is its final value"},
      {" start init ", "write initial(e) in cost.terminal or constraints.terminal"},
      {" der diff derivative dot ddt ", "a derivative must be a state or a control of its own"},
      {" delay lag ", "delays are not supported; a chain of first-order lags can stand in for one"},
      {" rand randn random ", "random terms are not supported; put one sample in [tables]"},
  };
  const std::string word = " " + lower_case(name) + " ";
  for (const auto& [words, rewriting] : rewritings) {
    if (words.find(word) != std::string_view::npos) {
      return rewriting;
    }
  }
  return "";
}

/// For a state or a control that is written as a function of time, as papers do.
std::string advice_on_variable_call(std::span<const Token> call, const std::string& name) {
  using Kind = Token::Kind;
  // The name and "(" are followed by one token at least, which is the end.
  const Token& first = call[2];
  const Kind next = first.kind == Kind::end ? Kind::end : call[3].kind;
  if (first.text == "t" && (next == Kind::minus || next == Kind::plus)) {
    return fmt::format("'{0}' is not a function, and delays such as {0}(t - 1) are not supported; "
                       "a chain of first-order lags, each a state, can stand in for one",
                       name);
  }
  std::string advice = fmt::format(
      "'{0}' is not a function; write {0} alone for its value, or {0}*(...) for a product", name);
  if (first.text != "t" && next == Kind::close) {
    advice += fmt::format(". In a terminal expression, initial({0}) is its first value, "
                          "at(0.5, {0}) that at a fixed time, and {0} its last",
                          name);
  }
  return advice;
}

} // namespace

std::string advice_on_name(std::string_view word, const Scope& scope) {
  const std::string name = excerpt(word);
  if (const LookupTable* table = scope.find_table(word)) {
    return fmt::format("{0} is a table, so its arguments must follow it, as in {0}({1})", name,
                       table->arguments() == 1 ? "t" : "x, y");
  }
  if (is_function_name(word)) {
    const std::string_view use = name == "if"                       ? "(a < b, x, y)"
                                 : name == "at"                     ? "(0.5, x)"
                                 : name == "mod" || name == "hypot" ? "(a, b)"
                                                                    : "(x)^2";
    return fmt::format("{0} is a function, so '(' must follow it, as in {0}{1}", name, use);
  }
  if (name == "e") {
    return "unknown name 'e'; write e^x as exp(x)";
  }
  // Papers write a product without a sign, and "kx" arrives here as one name.
  for (std::size_t cut = 1; cut < name.size(); ++cut) {
    const std::string left = name.substr(0, cut);
    const std::string right = name.substr(cut);
    if (scope.find(left) && scope.find(right)) {
      const std::string nearest = did_you_mean(name, scope.names());
      return fmt::format("unknown name '{}'{} For a product, write {}*{}", name,
                         nearest.empty() ? "." : nearest, left, right);
    }
  }
  return fmt::format("unknown name '{}'{}", name, suggestion(name, scope.names()));
}

std::string advice_on_call(std::span<const Token> call, const Scope& scope) {
  const std::string name = excerpt(call[0].text);
  if (const auto value = scope.find(call[0].text)) {
    const auto symbol = as_symbol(*value);
    if (symbol && (symbol->kind == SymbolKind::state || symbol->kind == SymbolKind::control)) {
      return advice_on_variable_call(call, name);
    }
    return fmt::format(
        "'{0}' is not a function; write {0} alone for its value, or {0}*(...) for a product", name);
  }
  if (const std::string_view rewriting = rewriting_of(name); !rewriting.empty()) {
    return fmt::format("unknown function '{}'; {}", name, rewriting);
  }
  std::vector<std::string> known = scope.table_names();
  for (std::string& function : function_names()) {
    known.push_back(std::move(function));
  }
  return fmt::format("unknown function '{}'{}", name, suggestion(name, known));
}

} // namespace ocbench
