#include <algorithm>
#include <unordered_set>

#include <fmt/format.h>

#include "expression/graph.hpp"
#include "files/limits.hpp"
#include "model/check.hpp"
#include "model/features.hpp"
#include "model/normal_form.hpp"
#include "model/places.hpp"
#include "text/unicode.hpp"

namespace ocbench {
namespace {

using Role = KeyedExpression::Role;

template <class Map>
void check_keys_below(const std::string& key, const Map& map, std::size_t count) {
  if (!map.empty() &&
      (map.begin()->first < 0 || static_cast<std::size_t>(map.rbegin()->first) >= count)) {
    throw ProblemError(key, "names a position that the problem does not have");
  }
}

void check_phase_positions(const Problem& problem, const Problem::Phase& phase) {
  const std::string key = "phases." + phase.name;
  check_keys_below(key + ".jump", phase.jump, problem.states.size());
  check_keys_below(key + ".states", phase.states, problem.states.size());
  check_keys_below(key + ".controls", phase.controls, problem.controls.size());
  check_keys_below(key + ".definitions", phase.replaceables, problem.replaceables.size());
  for (const auto& [i, change] : phase.states) {
    if (change.equation || change.scale) {
      throw ProblemError(key + ".states", "a phase cannot give a state an equation or a scale");
    }
  }
  const std::vector<bool> algebraic = algebraic_flags(problem);
  for (const auto& [i, change] : phase.controls) {
    if (change.rate || change.final || (change.equation && !algebraic[i])) {
      throw ProblemError(key + ".controls", "only a state has a rate or a final value, and only an "
                                            "algebraic variable has an equation");
    }
  }
}

/// Each phase holds its own copy of the whole problem.
void check_size_in_phases(const Problem& problem) {
  std::vector<Expression> all;
  for_each_formula(problem, [&](const Expression& expression) { all.push_back(expression); });
  const std::size_t size = Graph(all).vertices.size() + problem.states.size() +
                           problem.controls.size() + problem.parameters.size() +
                           problem.path.size();
  if (size * problem.phases.size() > most_phase_operations) {
    throw ProblemError("phases", fmt::format("{} phases times {} variables and operations are more "
                                             "than the limit of {}",
                                             problem.phases.size(), size, most_phase_operations));
  }
}

void check_phase(const Problem& problem, const NormalForm& form, int index) {
  const NormalPhase& phase = form.phases[index];
  Problem plain = phase.problem;
  std::vector<KeyedExpression> points;
  for (int i = 0; i < plain.state_count(); ++i) {
    State& state = plain.states[i];
    if (i >= form.own_states && state.initial_expression) {
      points.push_back({"states." + state.name + ".rate", Role::point, *state.initial_expression});
      state.initial_expression.reset();
    }
    if (!phase.jump.empty()) {
      points.push_back(
          {fmt::format("phases.{}.jump.{}", phase.name, state.name), Role::point, phase.jump[i]});
      state.initial.reset(); // the bounds apply after the jump
    }
  }
  for (std::size_t i = 0; i < phase.measured.size(); ++i) {
    points.push_back(
        {"measurements." + problem.measurements[i].name, Role::point, phase.measured[i]});
  }
  points.push_back({"cost.terminal", Role::point, index == 0 ? form.initial_cost : 0});
  for (const InnerTime& inner : form.inner_times) {
    if (index >= static_cast<int>(inner.terms.size())) {
      continue;
    }
    const PointTerms& terms = inner.terms[index];
    points.push_back({"cost.terminal", Role::point, terms.cost});
    for (const KeyedRelation& one : terms.relations) {
      points.push_back({one.key, Role::point, one.relation.left - one.relation.right});
    }
    for (std::size_t i = form.own_states; i < terms.jump.size(); ++i) {
      points.push_back({"states." + plain.states[i].name + ".rate", Role::point, terms.jump[i]});
    }
  }
  check_variables(plain, true);
  check_expressions(plain, keyed_expressions(plain));
  check_expressions(plain, points);
  check_index(plain);
}

} // namespace

void check_positions(const Problem& problem) {
  std::unordered_set<int> controls;
  for (const Problem::Algebraic& algebraic : problem.algebraics) {
    if (algebraic.control < 0 || algebraic.control >= problem.control_count() ||
        !controls.insert(algebraic.control).second) {
      throw ProblemError("algebraics", "each needs a position of its own among the controls");
    }
  }
  std::unordered_set<std::string> names;
  for (const Problem::Phase& phase : problem.phases) {
    if (phase.name.empty() || excerpt(phase.name, most_name_characters) != phase.name ||
        !names.insert(phase.name).second) {
      throw ProblemError("phases", fmt::format("each phase needs a name of its own, on one line of "
                                               "1 to {} characters, not '{}'",
                                               most_name_characters, excerpt(phase.name)));
    }
    check_phase_positions(problem, phase);
  }
}

void check_normal_form(const Problem& problem) {
  if (problem.phases.size() > 1) {
    check_size_in_phases(problem);
  }
  const NormalForm form = normal_form(problem);
  for (int i = 0; i < form.phase_count(); ++i) {
    try {
      check_phase(problem, form, i);
    } catch (const ProblemError& error) {
      const NormalPhase& phase = form.phases[i];
      const std::string key = phase.key_in_file(error.key);
      const bool placed = phase.name.empty() || key.starts_with("phases.");
      throw ProblemError(key, (placed ? "" : "in the phase " + phase.name + ", ") + error.cause());
    }
  }
}

} // namespace ocbench
