#include "papers/burachik/answer.hpp"

#include <algorithm>

namespace ocbench::burachik {
namespace {

/// Some of a path's variables, with a row for each node.
Matrix by_node(const Path& path, int first, int count) {
  Matrix rows(path.columns(), count);
  for (int k = 0; k < path.columns(); ++k) {
    for (int i = 0; i < count; ++i) {
      rows[k][i] = path[first + i][k];
    }
  }
  return rows;
}

/// The paper's mu^2 and mu^1 for each bounded state.
Table multiplier_table(const DiscreteProblem& problem, const Path& multipliers) {
  Table table{{"t"}, {}};
  std::vector<int> bounded;
  for (int i = 0; i < problem.model.states; ++i) {
    if (problem.model.box[i].bounded()) {
      bounded.push_back(i);
      table.columns.push_back("lower_" + problem.model.box[i].name);
      table.columns.push_back("upper_" + problem.model.box[i].name);
    }
  }
  table.values = Matrix(problem.nodes, static_cast<int>(table.columns.size()));
  for (int k = 0; k < problem.nodes; ++k) {
    double* entry = table.values[k];
    *entry++ = problem.times[k];
    for (const int i : bounded) {
      *entry++ = std::max(0.0, -multipliers[i][k]);
      *entry++ = std::max(0.0, multipliers[i][k]);
    }
  }
  return table;
}

} // namespace

void write_answer(const DiscreteProblem& problem, const Settings& settings, Projector& projector,
                  const Projection& projection, const Estimate& estimate, Solution& solution) {
  const LinearQuadratic& model = problem.model;
  const ProjectorKind kind = settings.projector;
  const Path& path =
      settings.published || kind == ProjectorKind::shooting ? estimate.values : projection.path;
  solution.steps = problem.steps;
  solution.trajectory.times = problem.times;
  solution.trajectory.states = by_node(path, 0, model.states);
  solution.trajectory.controls = by_node(path, model.states, model.controls);
  if (solution.status == Status::non_finite) {
    return;
  }
  solution.claimed_cost =
      kind == ProjectorKind::orthogonal ? problem.accurate_cost(path) : problem.cost(path);
  solution.trajectory.costates =
      projector.costates(projection.weights, projection.pull, projection.path);
  solution.terminal_multipliers = projector.terminal_multipliers();
  if (Table table = multiplier_table(problem, estimate.multipliers); table.columns.size() > 1) {
    solution.tables["multipliers"] = std::move(table);
  }
}

} // namespace ocbench::burachik
