#include "model/distances.hpp"

#include <algorithm>
#include <cmath>

#include "model/standard_form.hpp"
#include "model/variable_distances.hpp"

namespace ocbench {
namespace {

/// Distances need only be right within a small factor, so a few instants are enough.
constexpr int sampled_instants = 8;
/// A variable is moved by this part of its distance, to stay where the model means something.
constexpr double part_moved = 0.1;

std::vector<Expression> with_gaps(std::vector<Expression> outputs,
                                  const std::vector<Relation>& relations) {
  for (const Relation& relation : relations) {
    outputs.push_back(relation.left - relation.right);
  }
  return outputs;
}

std::vector<Expression> stage_outputs(const Problem& problem) {
  std::vector<Expression> outputs;
  for (const State& state : problem.states) {
    outputs.push_back(state.rate);
  }
  outputs.push_back(problem.running_cost);
  return with_gaps(std::move(outputs), problem.path);
}

std::vector<int> evenly_spaced_rows(const Vector& times) {
  std::vector<int> rows;
  for (int k = 0; k < sampled_instants; ++k) {
    const double time = std::lerp(times.front(), times.back(), (k + 0.5) / sampled_instants);
    const auto after = std::lower_bound(times.begin(), times.end() - 1, time);
    rows.push_back(static_cast<int>(after - times.begin()));
  }
  return rows;
}

/// How much each output changes, summed over the variables, as each moves through its distance.
struct Response {
  Vector all;
  Vector stated; ///< from the variables whose distance the problem states
};

Response response(SampledFunction& function, int outputs,
                  const std::vector<Displacement>& displacements, double Displacement::*distance,
                  int final_time_column = -1) {
  Response sum{Vector(outputs), Vector(outputs)};
  for (int i = 0; i < static_cast<int>(displacements.size()); ++i) {
    const Vector change =
        function.change(i, part_moved * (displacements[i].*distance), i == final_time_column);
    for (int output = 0; output < outputs; ++output) {
      sum.all[output] += change[output] / part_moved;
      sum.stated[output] += displacements[i].stated ? change[output] / part_moved : 0;
    }
  }
  return sum;
}

/// The gap at the start is to a relation what its travel is to a state.
double relation_distance(const Response& response, int output, double first_gap) {
  const double stated =
      std::max(response.stated[output], std::isfinite(first_gap) ? std::abs(first_gap) : 0);
  return stated > 0 ? at_least_noticeable(stated, response.all[output], 1) : response.all[output];
}

} // namespace

DistanceFinder::DistanceFinder(const Problem& problem) : problem_(problem) {
  const PreparationTimer timer;
  const auto inputs = sample_inputs(problem);
  stage_ = Function(inputs, stage_outputs(problem));
  terminal_ = Function(inputs, with_gaps({problem.terminal_cost}, problem.terminal));
  running_cost_ = Function(inputs, {problem.running_cost});
  for (const Relation& relation : problem.path) {
    path_uses_controls_.push_back(depends_on(relation.left - relation.right, SymbolKind::control));
  }
}

Distances DistanceFinder::operator()(const Trajectory& path) {
  SampledFunction stage(stage_, path, evenly_spaced_rows(path.times));
  auto [variables, displacements] = variable_distances(problem_, path, stage);
  Distances found{.variables = std::move(variables)};

  const int cost_output = problem_.state_count();
  if (!problem_.path.empty()) {
    const SampledFunction start(stage_, path, {0});
    const Response along =
        response(stage, stage_.output_count(), displacements, &Displacement::usual);
    for (int i = 0; i < static_cast<int>(problem_.path.size()); ++i) {
      const int output = cost_output + 1 + i;
      found.path.push_back(
          relation_distance(along, output, path_uses_controls_[i] ? 0 : start.value(0, output)));
    }
  }

  const auto free_time = final_time_parameter(problem_);
  SampledFunction end(terminal_, path, {path.rows() - 1});
  const SampledFunction start(terminal_, path, {0});
  const Response at_end =
      response(end, terminal_.output_count(), displacements, &Displacement::usual,
               free_time ? problem_.state_count() + problem_.control_count() + *free_time : -1);
  for (int i = 0; i < static_cast<int>(problem_.terminal.size()); ++i) {
    found.terminal.push_back(relation_distance(at_end, 1 + i, start.value(0, 1 + i)));
  }

  Vector running(path.rows());
  Vector inputs(running_cost_.input_count());
  for (int row = 0; row < path.rows(); ++row) {
    load_row(path, row, inputs);
    running_cost_(inputs.data(), &running[row]);
  }
  const Response along = response(stage, stage_.output_count(), displacements, &Displacement::mean);
  double rate = std::max(along.all[cost_output], mean_deviation(path.times, running.data(), 1));
  rate += free_time && std::isfinite(running.back()) ? std::abs(running.back()) : 0;
  found.cost = at_end.all[0] + rate * (path.times.back() - path.times.front());
  found.stated_cost = at_end.stated[0];
  return found;
}

} // namespace ocbench
