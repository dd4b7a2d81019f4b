#include "reformulation/reformulation.hpp"

#include "model/standard_form.hpp"

namespace ocbench {
namespace {

template <typename Variables>
void drop_bounds(Variables& variables, bool kept) {
  for (Variable& variable : variables) {
    if (!kept && variable.bounded()) {
      // The start stays inside the bounds.
      if (variable.guess) {
        variable.guess = min(max(*variable.guess, variable.lower), variable.upper);
      }
      variable.lower = -infinity;
      variable.upper = infinity;
    }
  }
}

void drop_relations(std::vector<Relation>& relations, bool keep_equalities,
                    bool keep_inequalities) {
  std::erase_if(relations, [&](const Relation& relation) {
    return !(relation.comparison == Comparison::equal ? keep_equalities : keep_inequalities);
  });
}

} // namespace

Vector all_terminal_multipliers(const Problem& problem, const Features& kept, const Vector& found,
                                const Vector& dropped) {
  Vector all;
  std::size_t next_found = 0;
  std::size_t next_dropped = 0;
  for (const Constraint& constraint : terminal_constraints(problem)) {
    if (!(constraint.equality ? kept.terminal_equalities : kept.terminal_inequalities)) {
      all.push_back(next_dropped < dropped.size() ? dropped[next_dropped++] : 0);
    } else if (next_found < found.size()) {
      all.push_back(found[next_found++]);
    } else {
      return {};
    }
  }
  return all;
}

Problem relaxed(Problem problem, const Features& kept) {
  for (auto* variables : {&problem.controls, &problem.parameters}) {
    for (Variable& variable : *variables) {
      variable.guess = variable.guess.value_or(0);
    }
  }
  drop_bounds(problem.states, kept.state_bounds);
  drop_bounds(problem.controls, kept.control_bounds);
  drop_bounds(problem.parameters, kept.parameter_bounds);
  drop_relations(problem.terminal, kept.terminal_equalities, kept.terminal_inequalities);
  drop_relations(problem.path, kept.path_equalities, kept.path_inequalities);
  if (!kept.terminal_equalities) {
    for (State& state : problem.states) {
      state.final.reset();
    }
  }
  return problem;
}

} // namespace ocbench
