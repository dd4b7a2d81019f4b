#include "direct/transcription/segment_model.hpp"

namespace ocbench::transcription {
namespace {

using Expressions = std::vector<Expression>;

Expressions stage_rows(const Segment& segment) {
  Expressions rows{segment.problem.running_cost};
  for (const State& state : segment.problem.states) {
    rows.push_back(state.rate);
  }
  for (const Constraint& constraint : path_constraints(segment.problem)) {
    rows.push_back(constraint.residual);
  }
  rows.insert(rows.end(), segment.measured.begin(), segment.measured.end());
  return rows;
}

Expressions end_rows(const Segment& segment, const Segment* after) {
  Expressions rows{segment.problem.terminal_cost};
  for (const Constraint& constraint : terminal_constraints(segment.problem)) {
    rows.push_back(constraint.residual);
  }
  for (std::size_t i = 0; after != nullptr && i < after->links.size(); ++i) {
    rows.push_back(after->links[i].value);
  }
  return rows;
}

Function compile_curvature(const Segment& segment, const Expression& cost) {
  const PreparationTimer timer;
  Expressions diagonal(segment.columns());
  for (const SparseEntry& entry : hessian(cost, stage_variables(segment.problem))) {
    if (entry.row == entry.column) {
      diagonal[entry.row] = entry.value;
    }
  }
  return {point_inputs(segment), diagonal};
}

} // namespace

std::vector<Symbol> point_inputs(const Segment& segment) {
  std::vector<Symbol> inputs = stage_variables(segment.problem);
  inputs.push_back({SymbolKind::time, 0});
  return inputs;
}

SegmentModel::SegmentModel(const Segment& segment, const Segment* after)
    : stage(point_inputs(segment), stage_rows(segment), stage_variables(segment.problem)),
      end(point_inputs(segment), end_rows(segment, after), stage_variables(segment.problem)),
      stage_curvature(compile_curvature(segment, segment.problem.running_cost)),
      end_curvature(compile_curvature(segment, segment.problem.terminal_cost)),
      first_path(first_rate + segment.states()),
      first_measured(first_path + static_cast<int>(segment.problem.path.size())),
      first_link(first_terminal + static_cast<int>(terminal_constraints(segment.problem).size())) {}

std::vector<SegmentModel> models_of(const SegmentedProblem& problem) {
  std::vector<SegmentModel> models;
  const std::vector<Segment>& segments = problem.segments;
  models.reserve(segments.size());
  for (std::size_t s = 0; s < segments.size(); ++s) {
    models.emplace_back(segments[s], s + 1 < segments.size() ? &segments[s + 1] : nullptr);
  }
  return models;
}

} // namespace ocbench::transcription
