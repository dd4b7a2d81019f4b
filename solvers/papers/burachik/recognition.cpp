#include "papers/burachik/recognition.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include "expression/graph.hpp"
#include "expression/print.hpp"
#include "model/standard_form.hpp"
#include "numerics/dense.hpp"
#include "numerics/mesh.hpp"
#include "papers/burachik/published/linear_quadratic.hpp"

namespace ocbench::burachik {
namespace {

using Refusal = std::optional<std::string>;

/// The smallest summand, inside sums and their known multiples, whose degree is above `most`.
Refusal term_above_degree(const Expression& expression, int most, const Problem& problem) {
  const std::vector<SymbolKind> unknowns = {SymbolKind::state, SymbolKind::control};
  if (degrees({expression}, unknowns)[0] <= most) {
    return {};
  }
  const Graph graph({expression});
  std::vector<Expression> parts;
  parts.reserve(graph.vertices.size());
  for (const Graph::Vertex& vertex : graph.vertices) {
    parts.push_back(vertex.expression);
  }
  const std::vector<int> degree = degrees(parts, unknowns);
  const auto is_sum = [&](int at) {
    const Operation operation = graph.vertices[at].operation;
    return operation == Operation::add || operation == Operation::subtract ||
           operation == Operation::negate;
  };
  const auto is_multiple = [&](const Graph::Vertex& vertex) {
    const bool product = vertex.operation == Operation::multiply;
    return ((product || vertex.operation == Operation::divide) && degree[vertex.second] == 0) ||
           (product && degree[vertex.first] == 0);
  };
  int at = graph.roots[0];
  while (is_sum(at) || is_multiple(graph.vertices[at])) {
    const Graph::Vertex& vertex = graph.vertices[at];
    at = degree[vertex.first] > most ? vertex.first : vertex.second;
  }
  return to_text(parts[at], problem);
}

Refusal refuse_degree(const Problem& problem) {
  for (const State& state : problem.states) {
    if (const Refusal term = term_above_degree(state.rate, 1, problem)) {
      return fmt::format("the rate of {} has the term {}, which is not linear", state.name, *term);
    }
  }
  if (const Refusal term = term_above_degree(problem.running_cost, 2, problem)) {
    return fmt::format("the running cost has the term {}, which is not quadratic", *term);
  }
  if (const Refusal term = term_above_degree(problem.terminal_cost, 2, problem)) {
    return fmt::format("the terminal cost has the term {}, which is not quadratic", *term);
  }
  for (const Constraint& constraint : terminal_constraints(problem)) {
    if (const Refusal term = term_above_degree(constraint.residual, 1, problem)) {
      return fmt::format("a terminal constraint has the term {}, which is not linear", *term);
    }
  }
  return {};
}

const std::string& variable_name(const Problem& problem, int variable) {
  const int states = problem.state_count();
  return variable < states ? problem.states[variable].name
                           : problem.controls[variable - states].name;
}

/// Second derivatives of a quadratic. They depend on time alone.
Function compile(const std::vector<SparseEntry>& entries) {
  std::vector<Expression> values;
  values.reserve(entries.size());
  for (const SparseEntry& entry : entries) {
    values.push_back(entry.value);
  }
  return function_of_time(values);
}

/// Theorem 1 needs a running cost that is convex in each variable and separates into them.
Refusal refuse_running_cost(const Problem& problem, double final_time) {
  const std::vector<SparseEntry> entries = hessian(problem.running_cost, stage_variables(problem));
  Function weights = compile(entries);
  Vector values(entries.size());
  const bool varying = depends_on(problem.running_cost, SymbolKind::time);
  for (const double time : uniform_mesh(problem.initial_time, final_time, varying ? 509 : 1)) {
    weights(&time, values.data());
    for (std::size_t i = 0; i < entries.size(); ++i) {
      const std::string& first = variable_name(problem, entries[i].column);
      const std::string& second = variable_name(problem, entries[i].row);
      if (entries[i].row != entries[i].column && std::abs(values[i]) > 0) {
        return fmt::format("the running cost has a term in {}*{}, so its weights are not diagonal",
                           first, second);
      }
      if (values[i] < 0) {
        return fmt::format("the running cost is not convex: as minimised, its term in {}^2 has "
                           "the factor {:g}{}",
                           first, values[i] / 2, varying ? fmt::format(" at t = {:g}", time) : "");
      }
    }
  }
  return {};
}

Refusal refuse_terminal_cost(const Problem& problem, double final_time) {
  const std::vector<SparseEntry> entries = hessian(problem.terminal_cost, stage_variables(problem));
  if (entries.empty()) {
    return {};
  }
  Vector values(entries.size());
  compile(entries)(&final_time, values.data());
  if (!std::isfinite(max_norm(values))) {
    return {}; // The solve reports it.
  }
  Matrix curvature(problem.state_count(), problem.state_count());
  for (std::size_t i = 0; i < entries.size(); ++i) {
    curvature[entries[i].row][entries[i].column] = values[i];
    curvature[entries[i].column][entries[i].row] = values[i];
  }
  if (symmetric_spectrum(curvature).values[0] < -1e-13 * max_norm(values)) {
    return fmt::format("the terminal cost, minimised as {}, is not convex",
                       to_text(problem.terminal_cost, problem));
  }
  return {};
}

} // namespace

std::optional<std::string> why_not_linear_quadratic(const Problem& problem) {
  const PreparationTimer timer;
  if (Refusal refusal = refuse_degree(problem)) {
    return refusal;
  }
  const double final_time = final_time_at(problem, {});
  if (Refusal refusal = refuse_running_cost(problem, final_time)) {
    return refusal;
  }
  return refuse_terminal_cost(problem, final_time);
}

} // namespace ocbench::burachik
