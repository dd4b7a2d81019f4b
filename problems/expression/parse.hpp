#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

#include <ocbench/functions.hpp>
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

/// The functions of problem files that are one operation each: all but `if`, `at`, `mod` and
/// `hypot`. The first name of an operation is the one that is printed.
inline constexpr NamedFunction named_functions[] = {
    {"sin", Operation::sin},         {"cos", Operation::cos},
    {"tan", Operation::tan},         {"asin", Operation::asin},
    {"acos", Operation::acos},       {"atan", Operation::atan},
    {"atan2", Operation::atan2},     {"sinh", Operation::sinh},
    {"cosh", Operation::cosh},       {"tanh", Operation::tanh},
    {"exp", Operation::exp},         {"log", Operation::log},
    {"sqrt", Operation::sqrt},       {"abs", Operation::abs},
    {"min", Operation::min},         {"max", Operation::max},
    {"ln", Operation::log},          {"arcsin", Operation::asin},
    {"arccos", Operation::acos},     {"arctan", Operation::atan},
    {"arctan2", Operation::atan2},   {"log10", Operation::log10},
    {"erf", Operation::erf},         {"asinh", Operation::asinh},
    {"acosh", Operation::acosh},     {"atanh", Operation::atanh},
    {"sign", Operation::sign},       {"floor", Operation::floor},
    {"ceil", Operation::ceil},       {"arcsinh", Operation::asinh},
    {"arccosh", Operation::acosh},   {"arctanh", Operation::atanh},
    {"initial", Operation::initial}, {"integral", Operation::integral},
};

bool is_function_name(std::string_view name);
std::vector<std::string> function_names();

/// What the names in an expression stand for. It starts with `t`, `pi` and `inf`.
class Scope {
public:
  Scope();

  /// `t` and `pi`, which a problem cannot give to anything else.
  static bool is_reserved(std::string_view name);

  void define(std::string_view name, const Expression& value);
  std::optional<Expression> find(std::string_view name) const;
  std::vector<std::string> names() const;

  /// A table comes before a function of the same name.
  void define_table(std::string_view name, const LookupTable& table);
  const LookupTable* find_table(std::string_view name) const;
  std::vector<std::string> table_names() const;

private:
  std::unordered_map<std::string, LookupTable> tables_;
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

/// The names that a text uses as values, or with `called` as functions, so that they can be defined
/// before it is parsed.
std::vector<Token> names_in(std::string_view text, bool called = false);

} // namespace ocbench
