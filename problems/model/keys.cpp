#include "model/keys.hpp"

#include <fmt/format.h>

#include "expression/parse.hpp"
#include "files/limits.hpp"
#include "model/features.hpp"
#include "text/unicode.hpp"

namespace ocbench {
namespace {

using Role = KeyedExpression::Role;

struct KeyedList {
  std::vector<KeyedExpression> all;

  void add(const std::string& key, Role role, const std::optional<Expression>& value) {
    if (value) {
      all.push_back({key, role, *value});
    }
  }

  void add_relation(const std::string& key, Role role, const Relation& relation) {
    add(key, role, relation.left);
    add(key, role, relation.right);
  }

  void add_relations(const std::string& list, Role role, const std::vector<Relation>& relations) {
    for (std::size_t i = 0; i < relations.size(); ++i) {
      add_relation(fmt::format("{}[{}]", list, i), role, relations[i]);
    }
  }

  /// The costs and constraints of the problem or of a phase.
  template <class Owner>
  void add_terms(const std::string& prefix, const Owner& owner) {
    add(prefix + "cost.running", Role::stage, owner.running_cost);
    add_relations(prefix + "constraints.path", Role::stage, owner.path);
    add(prefix + "cost.terminal", Role::terminal, owner.terminal_cost);
    add_relations(prefix + "constraints.terminal", Role::terminal, owner.terminal);
  }
};

void add_phase(const Problem& problem, const Problem::Phase& phase,
               const std::vector<std::string>& controls, KeyedList& list) {
  const std::string prefix = "phases." + phase.name + ".";
  for (const auto& [i, value] : phase.replaceables) {
    list.add(prefix + "definitions." + problem.replaceables[i].name, Role::stage, value);
  }
  for (const auto& [i, value] : phase.jump) {
    list.add(prefix + "jump." + problem.states[i].name, Role::point, value);
  }
  for (const auto& [i, change] : phase.states) {
    list.add(prefix + "states." + problem.states[i].name + ".guess", Role::guess, change.guess);
    list.add(prefix + "states." + problem.states[i].name + ".rate", Role::stage, change.rate);
  }
  for (const auto& [i, change] : phase.controls) {
    list.add(prefix + controls[i] + ".guess", Role::guess, change.guess);
    if (change.equation) {
      list.add_relation(prefix + controls[i] + ".equation", Role::stage, *change.equation);
    }
  }
  list.add_terms(prefix, phase);
}

} // namespace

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

std::vector<std::string> control_keys(const Problem& problem) {
  const std::vector<bool> algebraic = algebraic_flags(problem);
  std::vector<std::string> keys;
  keys.reserve(problem.controls.size());
  for (const Variable& control : problem.controls) {
    keys.push_back((algebraic[keys.size()] ? "algebraics." : "controls.") + control.name);
  }
  return keys;
}

std::vector<KeyedExpression> keyed_expressions(const Problem& problem) {
  KeyedList list;
  const std::vector<std::string> controls = control_keys(problem);
  for (const Variable& parameter : problem.parameters) {
    list.add("parameters." + parameter.name + ".guess", Role::guess, parameter.guess);
  }
  for (int i = 0; i < problem.control_count(); ++i) {
    list.add(controls[i] + ".guess", Role::guess, problem.controls[i].guess);
  }
  for (const State& state : problem.states) {
    list.add("states." + state.name + ".guess", Role::guess, state.guess);
  }
  for (const State& state : problem.states) {
    list.add("states." + state.name + ".rate", Role::stage, state.rate);
    if (state.initial_expression) {
      list.add("states." + state.name + ".initial", Role::initial_value, state.initial_expression);
    }
  }
  for (const auto& [control, equation] : problem.algebraics) {
    list.add_relation(controls[control] + ".equation", Role::stage, equation);
  }
  list.add_terms("", problem);
  list.add_relations("constraints.initial", Role::point, problem.initial_constraints);
  for (const Problem::Measurement& measurement : problem.measurements) {
    list.add("measurements." + measurement.name, Role::point, measurement.model);
  }
  for (const Definition& replaceable : problem.replaceables) {
    list.add("definitions." + replaceable.name, Role::stage, replaceable.value);
  }
  for (const Problem::Phase& phase : problem.phases) {
    add_phase(problem, phase, controls, list);
  }
  return std::move(list.all);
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
