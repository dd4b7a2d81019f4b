#include "files/definitions.hpp"

#include <algorithm>
#include <cmath>
#include <unordered_map>

namespace ocbench {
namespace {

struct Formula {
  enum class Stage { waiting, open, done };

  const Entry* entry = nullptr;
  bool constant = false;
  std::vector<std::size_t> uses;
  std::size_t uses_visited = 0;
  Stage stage = Stage::waiting;
};

std::vector<Formula> formulas_of(const ProblemSource& source) {
  std::vector<Formula> formulas;
  std::unordered_map<std::string, std::size_t> positions;
  for (const std::string_view section : {"constants", "definitions"}) {
    for (const Entry& entry : source.section(section).entries) {
      positions[canonical_name(entry.name)] = formulas.size();
      formulas.push_back({&entry, section == "constants"});
    }
  }
  for (Formula& formula : formulas) {
    for (const Token& name : source.names(*formula.entry)) {
      const auto found = positions.find(canonical_name(name.text));
      if (found != positions.end()) {
        formula.uses.push_back(found->second);
      }
    }
  }
  return formulas;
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

std::vector<Definition> read_definitions(const ProblemSource& source, Scope& scope) {
  std::vector<Formula> formulas = formulas_of(source);
  // Every name is known from the start, so that any of them can be suggested for a misspelling.
  for (const Formula& formula : formulas) {
    scope.define(formula.entry->name, 0);
  }
  std::vector<Definition> definitions;
  for (const std::size_t position : order_of_use(source, formulas)) {
    const Entry& entry = *formulas[position].entry;
    if (formulas[position].constant) {
      const double value = source.number(entry, scope);
      if (std::isnan(value)) {
        source.fail(entry, "is not a number (NaN)");
      }
      scope.define(entry.name, value);
    } else {
      definitions.push_back({entry.name, source.expression(entry, scope)});
      scope.define(entry.name, definitions.back().value);
    }
  }
  return definitions;
}

} // namespace ocbench
