#pragma once

#include <string>
#include <unordered_map>

#include <ocbench/problem.hpp>

namespace ocbench {

/// The expression in the syntax of problem files, with the problem's names for its variables and
/// definitions. A definition's own value is spelt out, in terms of the definitions before it.
///
/// The text parses back to the same expression, and its length is in step with the problem's, if
/// every shared subexpression has a name: see `name_shared_subexpressions`. Where unnamed sharing
/// would make it explode, repeated parts are cut to "...".
std::string to_text(const Expression& expression, const Problem& problem);
std::string to_text(const Relation& relation, const Problem& problem);

/// `to_text` for many expressions of one problem, whose definitions it indexes only once.
class Printer {
public:
  explicit Printer(const Problem& problem);

  std::string text(const Expression& expression) const;
  std::string text(const Relation& relation) const;

private:
  class Writer;

  const Problem& problem_;
  std::unordered_map<const ExpressionNode*, std::size_t> definitions_;
};

/// Adds a definition for each subexpression that is used twice and has none. A problem from a file
/// has been through this; one built in C++ needs it before it is printed whole.
void name_shared_subexpressions(Problem& problem);

} // namespace ocbench
