#include "model/keys.hpp"

#include <fmt/core.h>

#include "expression/parse.hpp"
#include "files/limits.hpp"
#include "text/unicode.hpp"

namespace ocbench {

void NameRegister::add(const std::string& name, const std::string& key) {
  if (!is_name(name)) {
    throw ProblemError(key, fmt::format("'{}' cannot be a name, which is a letter or _ and then "
                                        "letters, digits or _",
                                        excerpt(name)));
  }
  if (to_characters(name).size() > most_name_characters) {
    throw ProblemError(key, fmt::format("the name is longer than the limit of {} characters",
                                        most_name_characters));
  }
  if (Scope::is_reserved(name)) {
    throw ProblemError(key,
                       fmt::format("the name '{}' is built in, as {}; remove this or choose "
                                   "another name",
                                   name, canonical_name(name) == "t" ? "the time" : "3.14159..."));
  }
  const auto [first, added] = keys_.emplace(canonical_name(name), key);
  if (!added) {
    throw ProblemError(key, fmt::format("the name '{}' is used twice, here and as {}; rename one",
                                        name, first->second));
  }
}

const std::string* NameRegister::key_of(const std::string& name) const {
  const auto found = keys_.find(canonical_name(name));
  return found == keys_.end() ? nullptr : &found->second;
}

std::vector<KeyedExpression> keyed_expressions(const Problem& problem) {
  using Role = KeyedExpression::Role;
  std::vector<KeyedExpression> result;
  const auto add_guesses = [&](const std::string& section, const auto& variables) {
    for (const Variable& variable : variables) {
      if (variable.guess) {
        result.push_back({section + "." + variable.name + ".guess", Role::guess, *variable.guess});
      }
    }
  };
  const auto add_relations = [&](const std::string& list, Role role,
                                 const std::vector<Relation>& relations) {
    for (std::size_t i = 0; i < relations.size(); ++i) {
      const std::string key = list + "[" + std::to_string(i) + "]";
      result.push_back({key, role, relations[i].left});
      result.push_back({key, role, relations[i].right});
    }
  };
  add_guesses("parameters", problem.parameters);
  add_guesses("controls", problem.controls);
  add_guesses("states", problem.states);
  for (const State& state : problem.states) {
    result.push_back({"states." + state.name + ".rate", Role::stage, state.rate});
  }
  result.push_back({"cost.running", Role::stage, problem.running_cost});
  add_relations("constraints.path", Role::stage, problem.path);
  result.push_back({"cost.terminal", Role::terminal, problem.terminal_cost});
  add_relations("constraints.terminal", Role::terminal, problem.terminal);
  return result;
}

std::vector<Expression> values_of(const std::vector<KeyedExpression>& expressions) {
  std::vector<Expression> values;
  values.reserve(expressions.size());
  for (const KeyedExpression& expression : expressions) {
    values.push_back(expression.value);
  }
  return values;
}

} // namespace ocbench
