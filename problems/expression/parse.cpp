#include "expression/parse.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include <fmt/format.h>

#include "expression/advice.hpp"
#include "text/unicode.hpp"

namespace ocbench {
namespace {

using Kind = Token::Kind;

constexpr std::string_view composite_functions[] = {"if", "at", "mod", "hypot"};

std::optional<Operation> function_named(std::string_view name) {
  const std::string plain = canonical_name(name);
  for (const NamedFunction& function : named_functions) {
    if (function.name == plain) {
      return function.operation;
    }
  }
  return std::nullopt;
}

std::optional<Comparison> comparison_of(const Token& token) {
  switch (token.kind) {
  case Kind::equal:
    return Comparison::equal;
  case Kind::at_most:
    return Comparison::at_most;
  case Kind::at_least:
    return Comparison::at_least;
  default:
    return std::nullopt;
  }
}

[[noreturn]] void fail(const Token& token, const std::string& cause) {
  throw ExpressionError(cause, token.position);
}

bool is_strict(const Token& token) {
  return token.kind == Kind::less || token.kind == Kind::greater;
}

/// Recursive descent over
///   sum     = product {("+" | "-") product}
///   product = signed {("*" | "/") signed}
///   signed  = ("+" | "-") signed | primary [superscript] ["^" signed]
///   primary = number | name | name "(" sum {"," sum} ")" | "(" sum ")"
///           | "if" "(" sum ("<" | "<=" | ">" | ">=") sum "," sum "," sum ")"
class Parser {
public:
  Parser(std::string_view text, const Scope& scope) : tokens_(tokenize(text)), scope_(scope) {}

  Expression whole_expression() {
    Expression result = sum();
    expect_end();
    return result;
  }

  std::vector<WrittenRelation> relations() {
    std::vector<WrittenRelation> result;
    const char* left_text = peek().text.data();
    Expression left = sum();
    while (const std::optional<Comparison> comparison = comparison_of(peek())) {
      if (!result.empty() && result.back().relation.comparison != *comparison) {
        fail(peek(), "a chain of comparisons must run one way, as in a <= x <= b");
      }
      take();
      const char* right_text = peek().text.data();
      const Expression right = sum();
      const std::string_view last = previous().text;
      result.push_back({{left, *comparison, right}, {left_text, last.data() + last.size()}});
      left = right;
      left_text = right_text;
    }
    if (is_strict(peek())) {
      fail(peek(), fmt::format("an inequality cannot be strict; write '{}='", peek().text));
    }
    expect_end();
    if (result.empty()) {
      fail(peek(), "a constraint needs a comparison; add '== 0', '<= 0' or '>= 0'");
    }
    return result;
  }

private:
  const Token& peek() const { return tokens_[next_]; }
  const Token& previous() const { return tokens_[next_ - 1]; }
  const Token& take() { return tokens_[next_++]; }

  bool accept(Kind kind) {
    const bool found = peek().kind == kind;
    next_ += found ? 1 : 0;
    return found;
  }

  Expression sum() {
    Expression result = product();
    while (accept(Kind::plus) || accept(Kind::minus)) {
      result = previous().kind == Kind::plus ? result + product() : result - product();
    }
    return result;
  }

  Expression product() {
    Expression result = signed_power();
    while (accept(Kind::times) || accept(Kind::over)) {
      result = previous().kind == Kind::times ? result * signed_power() : result / signed_power();
    }
    return result;
  }

  Expression signed_power() {
    if (depth_++ > most_nesting) {
      fail(peek(), fmt::format("the nesting is deeper than the limit of {}; move inner parts to "
                               "[definitions]",
                               most_nesting));
    }
    Expression result = accept(Kind::minus)  ? -signed_power()
                        : accept(Kind::plus) ? signed_power()
                                             : power();
    --depth_;
    return result;
  }

  Expression power() {
    const Expression base = primary();
    if (accept(Kind::superscript)) {
      return pow(base, previous().value);
    }
    return accept(Kind::power) ? pow(base, signed_power()) : base;
  }

  Expression primary() {
    const Token& token = peek();
    if (accept(Kind::number)) {
      return token.value;
    }
    if (accept(Kind::open)) {
      Expression inner = sum();
      expect_close(token);
      return inner;
    }
    if (!accept(Kind::name)) {
      fail_on_missing_value();
    }
    if (peek().kind == Kind::open) {
      return call(token);
    }
    const std::optional<Expression> value = scope_.find(token.text);
    if (!value) {
      fail(token, advice_on_name(token.text, scope_));
    }
    return *value;
  }

  Expression call(const Token& name) {
    const std::string plain = canonical_name(name.text);
    if (const LookupTable* table = scope_.find_table(plain)) {
      const auto given = arguments(name, table->arguments());
      return given.size() == 1 ? (*table)(given[0]) : (*table)(given[0], given[1]);
    }
    if (plain == "if") {
      return conditional();
    }
    if (plain == "at") {
      return value_at_time(name);
    }
    if (plain == "mod" || plain == "hypot") {
      const auto given = arguments(name, 2);
      return plain == "mod" ? mod(given[0], given[1]) : hypot(given[0], given[1]);
    }
    const std::optional<Operation> operation = function_named(plain);
    if (!operation) {
      fail(name, advice_on_call(std::span(tokens_).subspan(next_ - 1), scope_));
    }
    const auto given = arguments(name, operand_count(*operation),
                                 operation == Operation::min || operation == Operation::max);
    Expression result = given.size() == 1 ? apply(*operation, given[0]) : given[0];
    for (std::size_t i = 1; i < given.size(); ++i) {
      result = apply(*operation, result, given[i]);
    }
    return result;
  }

  std::vector<Expression> arguments(const Token& name, std::size_t wanted, bool or_more = false) {
    const Token& open = take();
    std::vector<Expression> given{sum()};
    while (accept(Kind::comma)) {
      given.push_back(sum());
    }
    expect_close(open);
    if (given.size() < wanted || (given.size() > wanted && !or_more)) {
      fail(name, fmt::format("{} takes {}, not {}", name.text,
                             or_more       ? "2 or more arguments"
                             : wanted == 2 ? "2 arguments"
                                           : "1 argument",
                             given.size()));
    }
    return given;
  }

  Expression value_at_time(const Token& name) {
    const Token& first = tokens_[next_ + 1];
    const auto given = arguments(name, 2);
    const std::optional<double> time = given[0].constant();
    if (!time || !std::isfinite(*time)) {
      fail(first, "the time comes first in at(time, e), and must be a finite number or an "
                  "expression of constants; for a time that is free, end a phase there");
    }
    return at(*time, given[1]);
  }

  Expression conditional() {
    const Token& open = take();
    const Expression left = sum();
    const Token& mark = peek();
    const bool rises = mark.kind == Kind::less || mark.kind == Kind::at_most;
    if (!rises && mark.kind != Kind::greater && mark.kind != Kind::at_least) {
      fail(mark, "the condition of if(a < b, x, y) needs one of <, <=, > and >=");
    }
    take();
    const Expression right = sum();
    if (comparison_of(peek()) || is_strict(peek()) || peek().text == "and" || peek().text == "or") {
      fail(peek(), "a condition has one comparison; for two, nest them, as in "
                   "if(a < x, if(x < b, 1, 0), 0)");
    }
    const auto branch = [&] {
      if (peek().kind == Kind::close) {
        fail(peek(), "if takes a condition and 2 values, as in if(a < b, x, y)");
      }
      if (!accept(Kind::comma)) {
        expect_close(open);
      }
      return sum();
    };
    const Expression then = branch();
    const Expression otherwise = branch();
    if (peek().kind == Kind::comma) {
      fail(peek(), "if takes a condition and 2 values; for more cases, nest another if");
    }
    expect_close(open);
    return (is_strict(mark) ? if_less : if_at_most)(rises ? left : right, rises ? right : left,
                                                    then, otherwise);
  }

  void expect_close(const Token& open) {
    if (peek().kind == Kind::end) {
      fail(open, "this '(' is never closed");
    }
    if (!accept(Kind::close)) {
      fail_on_leftover();
    }
  }

  void expect_end() const {
    if (peek().kind != Kind::end) {
      fail_on_leftover();
    }
  }

  [[noreturn]] void fail_on_missing_value() const {
    if (next_ > 0) {
      fail(peek(), fmt::format("a number, a name or '(' must follow '{}'", previous().text));
    }
    fail(peek(), peek().kind == Kind::end
                     ? "the expression is empty"
                     : fmt::format("an expression cannot start with '{}'", excerpt(peek().text)));
  }

  /// Explains a token that cannot follow a complete value.
  [[noreturn]] void fail_on_leftover() const {
    const Token& token = peek();
    if (comparison_of(token) || is_strict(token)) {
      fail(token, fmt::format("unexpected '{}'; write only the value here, since a comparison "
                              "must be a whole entry of [constraints], or the condition in "
                              "if(a < b, x, y)",
                              token.text));
    }
    switch (token.kind) {
    case Kind::close:
      fail(token, "this ')' closes nothing");
    case Kind::comma:
      fail(token, "unexpected ','; write decimals with a point and no thousands separator, and "
                  "each constraint in a string of its own");
    case Kind::power:
    case Kind::superscript:
      fail(token, "a power of a power needs parentheses here");
    default:
      if (token.text == "if" && !scope_.find("if") && tokens_[next_ + 1].kind != Kind::open) {
        fail(token, "write a condition as if(a < b, x, y)");
      }
      fail(token, fmt::format("an operator is missing; did you mean '{}*{}'?",
                              previous().kind == Kind::close ? "(...)" : excerpt(previous().text),
                              token.kind == Kind::open ? "(...)" : excerpt(token.text)));
    }
  }

  std::vector<Token> tokens_;
  const Scope& scope_;
  std::size_t next_ = 0;
  int depth_ = 0;
};

} // namespace

bool is_function_name(std::string_view name) {
  const std::vector<std::string> names = function_names();
  return std::find(names.begin(), names.end(), canonical_name(name)) != names.end();
}

std::vector<std::string> function_names() {
  std::vector<std::string> names;
  for (const NamedFunction& function : named_functions) {
    names.emplace_back(function.name);
  }
  names.insert(names.end(), std::begin(composite_functions), std::end(composite_functions));
  return names;
}

Scope::Scope()
    : values_{{"t", Expression::time()}, {"pi", std::numbers::pi}, {"π", std::numbers::pi},
              {"inf", infinity},         {"Inf", infinity},        {"infinity", infinity},
              {"Infinity", infinity},    {"∞", infinity}} {}

bool Scope::is_reserved(std::string_view name) {
  const std::string plain = canonical_name(name);
  return plain == "t" || plain == "pi" || plain == "π";
}

void Scope::define(std::string_view name, const Expression& value) {
  values_.insert_or_assign(canonical_name(name), value);
}

std::optional<Expression> Scope::find(std::string_view name) const {
  const auto found = values_.find(canonical_name(name));
  return found == values_.end() ? std::nullopt : std::optional(found->second);
}

std::vector<std::string> Scope::names() const {
  // The problem's own names come first, since the first of equally near names is suggested.
  const Scope built_in;
  std::vector<std::string> result;
  for (const auto& entry : values_) {
    if (!built_in.values_.contains(entry.first)) {
      result.push_back(entry.first);
    }
  }
  std::sort(result.begin(), result.end());
  result.insert(result.end(), {"t", "pi", "inf"});
  return result;
}

void Scope::define_table(std::string_view name, const LookupTable& table) {
  tables_.insert_or_assign(canonical_name(name), table);
}

const LookupTable* Scope::find_table(std::string_view name) const {
  const auto found = tables_.find(canonical_name(name));
  return found == tables_.end() ? nullptr : &found->second;
}

std::vector<std::string> Scope::table_names() const {
  std::vector<std::string> result;
  result.reserve(tables_.size());
  for (const auto& entry : tables_) {
    result.push_back(entry.first);
  }
  std::sort(result.begin(), result.end());
  return result;
}

Expression parse_expression(std::string_view text, const Scope& scope) {
  return Parser(text, scope).whole_expression();
}

std::vector<WrittenRelation> parse_relations(std::string_view text, const Scope& scope) {
  return Parser(text, scope).relations();
}

std::vector<Token> names_in(std::string_view text, bool called) {
  const std::vector<Token> tokens = tokenize(text);
  std::vector<Token> names;
  for (std::size_t i = 0; i + 1 < tokens.size(); ++i) {
    if (tokens[i].kind == Kind::name && (tokens[i + 1].kind == Kind::open) == called) {
      names.push_back(tokens[i]);
    }
  }
  return names;
}

} // namespace ocbench
