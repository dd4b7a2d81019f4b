#include <algorithm>
#include <cmath>
#include <unordered_map>
#include <unordered_set>

#include "files/problem_reading.hpp"

namespace ocbench {
namespace {

struct Formula {
  enum class Stage { waiting, open, done };

  const Entry* entry = nullptr;
  std::string_view section;
  std::vector<std::size_t> uses;
  std::size_t uses_visited = 0;
  Stage stage = Stage::waiting;
};

/// An entry that is an expression, or those in the lists of a table.
void collect_expressions(const Entry& entry, std::vector<const Entry*>& found) {
  if (entry.kind == Entry::Kind::text) {
    found.push_back(&entry);
  }
  for (const Entry& inner : entry.entries) {
    if (entry.kind == Entry::Kind::list || inner.kind == Entry::Kind::list) {
      collect_expressions(inner, found);
    }
  }
}

std::vector<Formula> formulas_of(const ProblemSource& source) {
  std::vector<Formula> formulas;
  std::unordered_map<std::string, std::size_t> positions;
  for (const std::string_view section : {"tables", "constants", "definitions"}) {
    for (const Entry& entry : source.section(section).entries) {
      positions[canonical_name(entry.name)] = formulas.size();
      formulas.push_back({&entry, section});
    }
  }
  const bool has_tables = !source.section("tables").entries.empty();
  for (Formula& formula : formulas) {
    const auto add_uses = [&](const Entry& entry, bool called) {
      for (const Token& name : source.names(entry, called)) {
        const auto found = positions.find(canonical_name(name.text));
        if (found != positions.end() && (!called || formulas[found->second].section == "tables")) {
          formula.uses.push_back(found->second);
        }
      }
    };
    std::vector<const Entry*> expressions;
    if (formula.section != "tables" || formula.entry->kind == Entry::Kind::table) {
      collect_expressions(*formula.entry, expressions);
    }
    for (const Entry* entry : expressions) {
      add_uses(*entry, false);
      if (has_tables) {
        add_uses(*entry, true);
      }
    }
  }
  return formulas;
}

std::unordered_set<std::string> names_replaced_in_phases(const ProblemSource& source) {
  std::unordered_set<std::string> names;
  for (const Entry& phase : source.section("phases").entries) {
    for (const Entry* table : {phase.find("constants"), phase.find("definitions")}) {
      for (std::size_t i = 0; table != nullptr && i < table->entries.size(); ++i) {
        names.insert(canonical_name(table->entries[i].name));
      }
    }
  }
  return names;
}

[[noreturn]] void fail_on_cycle(const ProblemSource& source, const std::vector<Formula>& formulas,
                                const std::vector<std::size_t>& path, std::size_t repeated) {
  constexpr int most_shown = 10;
  std::string cycle;
  int count = 0;
  for (auto step = std::find(path.begin(), path.end(), repeated); step != path.end(); ++step) {
    if (++count <= most_shown + 1) {
      cycle += (count <= most_shown ? formulas[*step].entry->name : "...") + " -> ";
    }
  }
  const Entry& entry = *formulas[repeated].entry;
  source.fail(entry, "depends on itself through the cycle " + cycle + entry.name +
                         "; rewrite one of them without the next");
}

/// A depth-first search with a stack of its own, since a chain of definitions may be very long.
std::vector<std::size_t> order_of_use(const ProblemSource& source, std::vector<Formula>& formulas) {
  std::vector<std::size_t> order;
  std::vector<std::size_t> path;
  const auto visit = [&](std::size_t position) {
    if (formulas[position].stage == Formula::Stage::open) {
      fail_on_cycle(source, formulas, path, position);
    }
    if (formulas[position].stage == Formula::Stage::waiting) {
      formulas[position].stage = Formula::Stage::open;
      path.push_back(position);
    }
  };
  for (std::size_t start = 0; start < formulas.size(); ++start) {
    visit(start);
    while (!path.empty()) {
      Formula& formula = formulas[path.back()];
      if (formula.uses_visited < formula.uses.size()) {
        visit(formula.uses[formula.uses_visited++]);
      } else {
        formula.stage = Formula::Stage::done;
        order.push_back(path.back());
        path.pop_back();
      }
    }
  }
  return order;
}

} // namespace

void read_definitions(ProblemReading& reading) {
  const ProblemSource& source = reading.source;
  Scope& scope = reading.scope;
  std::vector<Formula> formulas = formulas_of(source);
  // Every name is known from the start, so that any of them can be suggested for a misspelling.
  for (const Formula& formula : formulas) {
    if (formula.section != "tables") {
      scope.define(formula.entry->name, 0);
    }
  }
  const std::unordered_set<std::string> replaced = names_replaced_in_phases(source);
  for (const std::size_t position : order_of_use(source, formulas)) {
    const Entry& entry = *formulas[position].entry;
    const std::string_view section = formulas[position].section;
    if (section == "tables") {
      scope.define_table(entry.name, read_table(reading, entry));
      continue;
    }
    if (section == "constants" && std::isnan(source.number(entry, scope, reading.defaults))) {
      source.fail(entry, "is not a number (NaN)");
    }
    Expression value = source.expression(entry, scope);
    if (replaced.contains(canonical_name(entry.name))) {
      reading.defaults.append(value);
      value = reading.problem.add_replaceable(entry.name, value);
    } else if (section == "definitions" || !value.constant()) {
      reading.problem.definitions.push_back({entry.name, value});
    }
    scope.define(entry.name, value);
  }
}

} // namespace ocbench
