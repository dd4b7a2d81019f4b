#pragma once

#include <string>
#include <unordered_map>
#include <vector>

#include <ocbench/problem.hpp>

namespace ocbench {

/// A mistake at one key of a problem. The reader of a file adds the key's line.
class ProblemError : public InputError {
public:
  ProblemError(const std::string& at, const std::string& cause)
      : InputError(at + ": " + cause), key(at) {}

  std::string cause() const { return std::string(what()).substr(key.size() + 2); }

  std::string key;
};

/// The names that a problem has given out, each with the key that gave it.
class NameRegister {
public:
  /// Throws ProblemError if the name is malformed, built in or taken.
  void add(const std::string& name, const std::string& key);
  const std::string* key_of(const std::string& name) const;

private:
  std::unordered_map<std::string, std::string> keys_;
};

/// One of a problem's expressions under the key that it has in a file. A relation gives two.
struct KeyedExpression {
  enum class Role {
    stage,
    terminal,
    guess,
    point,         ///< at one time: an initial constraint, a jump or a measured quantity
    initial_value, ///< of a state
  };

  std::string key;
  Role role = Role::stage;
  Expression value;
};

/// "controls.u", or "algebraics.z", for each control.
std::vector<std::string> control_keys(const Problem& problem);

/// All but the times and the definitions that are kept for printing.
std::vector<KeyedExpression> keyed_expressions(const Problem& problem);

std::vector<Expression> values_of(const std::vector<KeyedExpression>& expressions);

} // namespace ocbench
