#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

#include <ocbench/problem.hpp>

#include "expression/node.hpp"
#include "expression/tokens.hpp"

namespace ocbench {

/// How deeply parentheses, signs and powers may nest. The parser recurses that far.
inline constexpr int most_nesting = 500;

struct NamedFunction {
  std::string_view name;
  Operation operation;
};

/// The functions of problem files. The first name of an operation is the one that is printed.
inline constexpr NamedFunction named_functions[] = {
    {"sin", Operation::sin},     {"cos", Operation::cos},     {"tan", Operation::tan},
    {"asin", Operation::asin},   {"acos", Operation::acos},   {"atan", Operation::atan},
    {"atan2", Operation::atan2}, {"sinh", Operation::sinh},   {"cosh", Operation::cosh},
    {"tanh", Operation::tanh},   {"exp", Operation::exp},     {"log", Operation::log},
    {"sqrt", Operation::sqrt},   {"abs", Operation::abs},     {"min", Operation::min},
    {"max", Operation::max},     {"ln", Operation::log},      {"arcsin", Operation::asin},
    {"arccos", Operation::acos}, {"arctan", Operation::atan}, {"arctan2", Operation::atan2},
};

/// What the names in an expression stand for. It starts with `t`, `pi` and `inf`.
class Scope {
public:
  Scope();

  /// `t` and `pi`, which a problem cannot give to anything else.
  static bool is_reserved(std::string_view name);

  void define(std::string_view name, const Expression& value);
  std::optional<Expression> find(std::string_view name) const;
  std::vector<std::string> names() const;

private:
  std::unordered_map<std::string, Expression> values_;
};

struct WrittenRelation {
  Relation relation;
  std::string text;
};

/// Throws ExpressionError.
Expression parse_expression(std::string_view text, const Scope& scope);

/// One relation for each comparison, so two for "a <= x <= b". Throws ExpressionError.
std::vector<WrittenRelation> parse_relations(std::string_view text, const Scope& scope);

/// The names that a text uses as values, so that they can be defined before it is parsed.
std::vector<Token> names_in(std::string_view text);

} // namespace ocbench
