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

std::vector<Expression> stage_outputs(const NormalPhase& phase) {
  std::vector<Expression> outputs;
  for (const State& state : phase.problem.states) {
    outputs.push_back(state.rate);
  }
  outputs.push_back(phase.problem.running_cost);
  outputs = with_gaps(std::move(outputs), phase.problem.path);
  outputs.insert(outputs.end(), phase.measured.begin(), phase.measured.end());
  return outputs;
}

int row_near(const Vector& times, double time) {
  return static_cast<int>(std::lower_bound(times.begin(), times.end() - 1, time) - times.begin());
}

std::vector<int> evenly_spaced_rows(const Vector& times) {
  std::vector<int> rows(sampled_instants);
  for (int k = 0; k < sampled_instants; ++k) {
    rows[k] = row_near(times, std::lerp(times.front(), times.back(), (k + 0.5) / sampled_instants));
  }
  return rows;
}

/// How much each output changes, summed over the variables, as each moves through its distance.
struct Response {
  Vector all;
  Vector stated; ///< from the variables whose distance the problem states
};

/// Finds the distances of the relations and the cost from those of the variables.
class Responses {
public:
  Responses(const NormalForm& form, std::span<const Trajectory> paths,
            std::vector<Displacement> displacements, Distances& found)
      : form_(form), first_(form.phases[0].problem), paths_(paths),
        displacements_(std::move(displacements)), found_(found) {}

  void add_phase(int phase, SampledFunction& stage, Function& running_cost) {
    const Problem& problem = form_.phases[phase].problem;
    const Trajectory& path = paths_[phase];
    const int cost = problem.state_count();
    if (stage.outputs() > cost + 1) {
      const Response along = response(stage, &Displacement::usual);
      found_.phases[phase].path = relation_distances(problem.path, along, cost + 1);
      measured_.assign(along.all.end() - std::ssize(form_.phases[phase].measured), along.all.end());
      add_readings(phase);
    }
    found_.phases[phase].terminal = add_point(phase, path.rows() - 1, problem.terminal_cost,
                                              problem.terminal, final_time_parameter(problem));

    Vector running(path.rows());
    Vector inputs(running_cost.input_count());
    for (int row = 0; row < path.rows(); ++row) {
      load_row(path, row, inputs);
      running_cost(inputs.data(), &running[row]);
    }
    double rate = std::max(response(stage, &Displacement::mean).all[cost],
                           mean_deviation(path.times, running.data(), 1));
    // Where the length is free, a constant in the running cost is no mere change of origin.
    if (final_time_parameter(problem) || problem.free_initial_time) {
      rate += std::isfinite(running.back()) ? std::abs(running.back()) : 0;
    }
    found_.cost += rate * (path.times.back() - path.times.front());
  }

  /// Adds the distance of a cost at one row, and returns those of the relations there.
  Vector add_point(int phase, int row, const Expression& cost,
                   const std::vector<Relation>& relations, std::optional<int> time_parameter = {}) {
    if (cost.constant() && relations.empty()) {
      return {};
    }
    Function function(sample_inputs(first_), with_gaps({cost}, relations), Backend::interpreter);
    SampledFunction point(function, paths_[phase], {row});
    const int first_parameter = first_.state_count() + first_.control_count();
    const Response there = response(point, &Displacement::usual,
                                    time_parameter ? first_parameter + *time_parameter : -1);
    found_.cost += there.all[0];
    found_.stated_cost += there.stated[0];
    return relation_distances(relations, there, 1);
  }

private:
  Response response(SampledFunction& function, double Displacement::*distance,
                    int time_column = -1) const {
    Response sum{Vector(function.outputs()), Vector(function.outputs())};
    for (int i = 0; i < static_cast<int>(displacements_.size()); ++i) {
      const Vector change =
          function.change(i, part_moved * (displacements_[i].*distance), i == time_column);
      for (int output = 0; output < function.outputs(); ++output) {
        sum.all[output] += change[output] / part_moved;
        sum.stated[output] += displacements_[i].stated ? change[output] / part_moved : 0;
      }
    }
    return sum;
  }

  /// A relation's gap at the initial values is to it what a state's travel is to the state. It is 0
  /// if the problem does not state all that the relation needs.
  double first_gap(const Relation& relation, double motion) const {
    const Vector sides = evaluate({relation.left, relation.right}, [&](Symbol symbol) {
      const bool stated = symbol.kind == SymbolKind::state && !holds_a_value(form_, symbol.index);
      if (symbol.kind == SymbolKind::time && !first_.free_initial_time) {
        return first_.initial_time;
      }
      return stated ? first_.states[symbol.index].initial.value_or(std::nan("")) : std::nan("");
    });
    const double gap = std::abs(sides[0] - sides[1]);
    return std::isfinite(gap) ? beyond_round_off(gap, std::abs(sides[0]), std::min(motion, 1.0))
                              : 0;
  }

  Vector relation_distances(const std::vector<Relation>& relations, const Response& response,
                            int output) const {
    Vector distances;
    for (const Relation& relation : relations) {
      const double motion = response.all[output];
      const double stated = std::max(response.stated[output++], first_gap(relation, motion));
      distances.push_back(stated > 0 ? at_least_noticeable(stated, motion, 1) : motion);
    }
    return distances;
  }

  /// What the phase's readings would add to the cost of an exact fit, as `response` counts it.
  void add_readings(int phase) {
    const bool last = phase + 1 == form_.phase_count();
    for (; next_reading_ < form_.readings.size(); ++next_reading_) {
      const Reading& reading = form_.readings[next_reading_];
      if (!last && reading.time > paths_[phase].times.back()) {
        break;
      }
      found_.cost += reading.weight * part_moved * std::pow(measured_[reading.quantity], 2);
    }
  }

  const NormalForm& form_;
  const Problem& first_;
  std::span<const Trajectory> paths_;
  std::vector<Displacement> displacements_;
  Distances& found_;
  Vector measured_;
  std::size_t next_reading_ = 0;
};

} // namespace

DistanceFinder::DistanceFinder(const NormalForm& form) : form_(form) {
  const PreparationTimer timer;
  for (const NormalPhase& phase : form.phases) {
    const auto inputs = sample_inputs(phase.problem);
    functions_.push_back(
        {Function(inputs, stage_outputs(phase)), Function(inputs, {phase.problem.running_cost})});
  }
}

Distances DistanceFinder::operator()(std::span<const Trajectory> paths) {
  std::vector<SampledFunction> stages;
  Vector boundaries{paths[0].times.front()};
  for (int phase = 0; phase < form_.phase_count(); ++phase) {
    stages.emplace_back(functions_[phase].stage, paths[phase],
                        evenly_spaced_rows(paths[phase].times));
    boundaries.push_back(paths[phase].times.back());
  }
  VariableFindings variables = variable_distances(form_, paths, stages);
  Distances found;
  Responses responses(form_, paths, std::move(variables.displacements), found);
  for (int phase = 0; phase < form_.phase_count(); ++phase) {
    found.phases.push_back({std::move(variables.distances[phase])});
    responses.add_phase(phase, stages[phase], functions_[phase].running_cost);
  }
  found.initial =
      responses.add_point(0, 0, form_.initial_cost, form_.phases[0].problem.initial_constraints);
  for (const InnerTime& inner : form_.inner_times) {
    const int phase = phase_at(boundaries, inner.time);
    const PointTerms& terms = inner.in_phase(phase);
    std::vector<Relation> relations;
    for (const KeyedRelation& keyed : terms.relations) {
      relations.push_back(keyed.relation);
    }
    found.inner.push_back(responses.add_point(phase, row_near(paths[phase].times, inner.time),
                                              terms.cost, relations));
  }
  return found;
}

} // namespace ocbench
