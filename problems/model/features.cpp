#include "model/features.hpp"

#include <algorithm>
#include <unordered_set>

#include "expression/graph.hpp"
#include "model/normal_form.hpp"
#include "model/places.hpp"

namespace ocbench {

Features every_feature() {
  Features features;
  for (const FeatureName& name : feature_names) {
    features.*name.flag = true;
  }
  return features;
}

std::string missing_features(const Features& has, const Features& takes) {
  std::string list;
  for (const FeatureName& name : feature_names) {
    if (has.*name.flag && !(takes.*name.flag)) {
      list += list.empty() ? "" : " or ";
      list += name.words;
    }
  }
  return list;
}

void add_features_of(unsigned contents, Features& features) {
  features.coupled_ends |= (contents & has_initial) != 0;
  features.inner_times |= (contents & has_at) != 0;
  features.integrals |= (contents & has_integral) != 0;
  features.tables |= (contents & has_table) != 0;
  features.conditions |= (contents & has_condition) != 0;
}

bool fits_model(const Features& features) {
  Features stated = Features::all();
  stated.tables = stated.conditions = true;
  return missing_features(features, stated).empty();
}

Features wider_features_of(const Problem& problem) {
  Features features;
  features.free_initial_time = problem.free_initial_time.has_value();
  features.initial_constraints =
      !problem.initial_constraints.empty() ||
      std::any_of(problem.states.begin(), problem.states.end(),
                  [](const State& state) { return state.initial_expression.has_value(); });
  add_features_of(contents_of(problem, false), features);
  features.measurements = !problem.measurements.empty();
  features.algebraics = !problem.algebraics.empty();
  features.phases = !problem.phases.empty() || !problem.replaceables.empty();
  return features;
}

bool is_plain(const Problem& problem) {
  return missing_features(wider_features_of(problem), Features::all()).empty();
}

unsigned contents_of(const Problem& problem, bool with_guesses) {
  unsigned contents = 0;
  const auto add = [&](const Expression& expression) { contents |= expression.node().contents; };
  for_each_formula(problem, add);
  if (with_guesses) {
    for_each_guess(problem, add);
  }
  return contents;
}

std::vector<const Interpolant*> tables_of(const Problem& problem) {
  std::vector<Expression> users;
  const auto add = [&](const Expression& expression) {
    if (contains(expression, has_table)) {
      users.push_back(expression);
    }
  };
  for (const Definition& definition : problem.definitions) {
    add(definition.value);
  }
  for_each_formula(problem, add);
  for_each_guess(problem, add);
  std::vector<const Interpolant*> tables;
  std::unordered_set<const Interpolant*> seen;
  for (const Graph::Vertex& vertex : Graph(users).vertices) {
    const ExpressionNode& node = vertex.expression.node();
    if (node.operation == Operation::table && seen.insert(&node.table()).second) {
      tables.push_back(&node.table());
    }
  }
  return tables;
}

std::vector<bool> algebraic_flags(const Problem& problem) {
  std::vector<bool> flags(problem.controls.size());
  for (const Problem::Algebraic& algebraic : problem.algebraics) {
    flags.at(algebraic.control) = true;
  }
  return flags;
}

} // namespace ocbench
