#include "expression/parse.hpp"

#include <algorithm>
#include <numbers>

#include <fmt/core.h>

#include "text/suggest.hpp"
#include "text/unicode.hpp"

namespace ocbench {
namespace {

using Kind = Token::Kind;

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

[[noreturn]] void fail_on_unknown_name(const Token& token, const Scope& scope) {
  const std::string name = excerpt(token.text);
  if (function_named(token.text)) {
    fail(token, fmt::format("{0} is a function, so '(' must follow it, as in {0}(x)^2", name));
  }
  if (name == "e") {
    fail(token, "unknown name 'e'; write e^x as exp(x)");
  }
  // Papers write a product without a sign, and "kx" arrives here as one name.
  for (std::size_t cut = 1; cut < name.size(); ++cut) {
    const std::string left = name.substr(0, cut);
    const std::string right = name.substr(cut);
    if (scope.find(left) && scope.find(right)) {
      const std::string nearest = did_you_mean(name, scope.names());
      fail(token, fmt::format("unknown name '{}'{} For a product, write {}*{}", name,
                              nearest.empty() ? "." : nearest, left, right));
    }
  }
  fail(token, fmt::format("unknown name '{}'{}", name, suggestion(name, scope.names())));
}

[[noreturn]] void fail_on_unknown_function(const Token& token, const Scope& scope) {
  const std::string name = excerpt(token.text);
  if (scope.find(token.text)) {
    fail(token, fmt::format("'{0}' is not a function; write {0} alone for its value, or {0}*(...) "
                            "for a product",
                            name));
  }
  constexpr std::pair<std::string_view, std::string_view> rewritings[] = {
      {"pow", "a^b"},
      {"power", "a^b"},
      {"log10", "log(x)/log(10)"},
      {"log2", "log(x)/log(2)"},
      {"sec", "1/cos(x)"},
      {"csc", "1/sin(x)"},
      {"cot", "1/tan(x)"},
      {"hypot", "sqrt(a^2 + b^2)"},
      {"sign", "a steep tanh(x)"},
  };
  for (const auto& [missing, rewriting] : rewritings) {
    if (name == missing) {
      fail(token, fmt::format("unknown function '{}'; write {}", name, rewriting));
    }
  }
  std::vector<std::string> known;
  for (const NamedFunction& function : named_functions) {
    known.emplace_back(function.name);
  }
  fail(token, fmt::format("unknown function '{}'{}", name, suggestion(name, known)));
}

/// Recursive descent over
///   sum     = product {("+" | "-") product}
///   product = signed {("*" | "/") signed}
///   signed  = ("+" | "-") signed | primary [superscript] ["^" signed]
///   primary = number | name | name "(" sum {"," sum} ")" | "(" sum ")"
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
      fail_on_unknown_name(token, scope_);
    }
    return *value;
  }

  Expression call(const Token& name) {
    const std::optional<Operation> operation = function_named(name.text);
    if (!operation) {
      fail_on_unknown_function(name, scope_);
    }
    const Token& open = take();
    Expression result = sum();
    int count = 1;
    for (; accept(Kind::comma); ++count) {
      const Expression argument = sum();
      if (operand_count(*operation) == 2) {
        result = apply(*operation, result, argument);
      }
    }
    expect_close(open);
    check_argument_count(name, *operation, count);
    return count == 1 ? apply(*operation, result) : result;
  }

  static void check_argument_count(const Token& name, Operation operation, int count) {
    const bool any_number = operation == Operation::min || operation == Operation::max;
    const int wanted = operand_count(operation);
    if (count < wanted || (count > wanted && !any_number)) {
      fail(name, fmt::format("{} takes {}, not {}", name.text,
                             any_number    ? "2 or more arguments"
                             : wanted == 2 ? "2 arguments"
                                           : "1 argument",
                             count));
    }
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
    if (comparison_of(token)) {
      fail(token, fmt::format("unexpected '{}'; write only the value here, since a comparison "
                              "must be a whole entry of [constraints]",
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

Expression parse_expression(std::string_view text, const Scope& scope) {
  return Parser(text, scope).whole_expression();
}

std::vector<WrittenRelation> parse_relations(std::string_view text, const Scope& scope) {
  return Parser(text, scope).relations();
}

std::vector<Token> names_in(std::string_view text) {
  const std::vector<Token> tokens = tokenize(text);
  std::vector<Token> names;
  for (std::size_t i = 0; i + 1 < tokens.size(); ++i) {
    if (tokens[i].kind == Kind::name && tokens[i + 1].kind != Kind::open) {
      names.push_back(tokens[i]);
    }
  }
  return names;
}

} // namespace ocbench
