#pragma once

#include <string>
#include <vector>

#include "expression/parse.hpp"
#include "files/toml.hpp"
#include "model/replaceables.hpp"

namespace ocbench {

/// A problem file's entries, and the reading of one entry as a value. Every mistake is an
/// InputError that starts with the file, the line and the key.
class ProblemSource {
public:
  ProblemSource(std::string_view text, const std::string& origin)
      : origin_(origin), root_(parse_toml(text, origin)) {}

  const Entry& root() const { return root_; }
  /// A table at the top of the file, or an empty one.
  const Entry& section(std::string_view name) const;

  [[noreturn]] void fail(const Entry& entry, const std::string& cause) const;
  [[noreturn]] void fail(const Entry& entry, const ExpressionError& error) const;
  /// Fails at the line of a key, or of the nearest table around it that the file has.
  [[noreturn]] void fail_at_key(const std::string& key, const std::string& message) const;

  /// Fails unless every key of the table is known.
  void check_keys(const Entry& table, const std::vector<std::string>& known) const;

  std::string text(const Entry& entry) const;
  /// The names that an entry uses as values, or with `called` as functions.
  std::vector<Token> names(const Entry& entry, bool called = false) const;
  Expression expression(const Entry& entry, const Scope& scope) const;
  /// `values` says what the constants that phases replace stand for.
  double number(const Entry& entry, const Scope& scope, const PhaseValues& values) const;
  std::vector<WrittenRelation> relations(const Entry& entry, const Scope& scope) const;

private:
  std::string place(int line) const;

  std::string origin_;
  Entry root_;
};

} // namespace ocbench
