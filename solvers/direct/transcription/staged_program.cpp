#include "direct/transcription/staged_program.hpp"

#include <algorithm>

namespace ocbench::transcription {
namespace {

/// The share of something that occurs once: a parameter or a terminal constraint.
constexpr double whole = 1;

/// Appends a series, with other bounds for its first or last member where those are given.
void append(std::vector<Series>& list, Series series,
            const std::optional<std::pair<double, double>>& at_start,
            const std::optional<std::pair<double, double>>& at_end) {
  if (at_start) {
    list.push_back(
        {series.first, 1, at_start->first, at_start->second, series.scale, series.shares});
    ++series.first;
    ++series.shares;
    --series.count;
  }
  series.count -= at_end ? 1 : 0;
  list.push_back(series);
  if (at_end) {
    list.push_back({series.first + series.count, 1, at_end->first, at_end->second, series.scale,
                    series.shares + series.count});
  }
}

std::optional<std::pair<double, double>> unbounded_if(bool condition) {
  return condition ? std::optional(std::pair(-infinity, infinity)) : std::nullopt;
}

std::optional<std::pair<double, double>> fixed_at(const std::optional<double>& value) {
  return value ? std::optional(std::pair(*value, *value)) : std::nullopt;
}

Series bounded(int first, int count, const Variable& variable, double scale, const double* shares,
               double relaxation) {
  const double room = relaxation * scale;
  return {first, count, variable.lower - room, variable.upper + room, scale, shares};
}

Series constrained(int first, int count, const Constraint& constraint, double scale,
                   const double* shares, double relaxation) {
  if (constraint.equality) {
    return {first, count, 0, 0, scale, shares};
  }
  return {first, count, -infinity, relaxation * std::min(scale, 1.0), scale, shares};
}

} // namespace

StagedProgram::StagedProgram(Formulation& formulation, Vector mesh, Scales scales,
                             double relaxation)
    : form_(formulation), mesh_(std::move(mesh)), scales_(std::move(scales)),
      lengths_(mesh_.size() - 1), node_shares_(mesh_.size()) {
  for (int k = 0; k < steps(); ++k) {
    lengths_[k] = mesh_[k + 1] - mesh_[k];
    node_shares_[k] += lengths_[k] / 2;
    node_shares_[k + 1] += lengths_[k] / 2;
  }
  lay_out_parts();
  lay_out_variables(relaxation);
  lay_out_rows(relaxation);
}

void StagedProgram::lay_out_parts() {
  const int width = form_.width();
  const auto make = [&](Block& block, int count, int first_node, int first_row) {
    Part part{&block, count, first_node, first_row};
    for (int column = 0; column < width + form_.parameters; ++column) {
      const bool varies = column < width;
      part.starts.push_back(varies ? column * nodes() + first_node
                                   : width * nodes() + column - width);
      part.strides.push_back(varies ? 1 : 0);
    }
    part.derivatives = Matrix(count, block.derivatives.output_count());
    return part;
  };
  const int path_row = form_.interval.rows * steps();
  parts_ = {make(form_.interval, steps(), 0, 0),
            make(form_.node, form_.path.empty() ? 0 : nodes(), 0, path_row),
            make(form_.end, 1, steps(), path_row + form_.node.rows * nodes())};
  for (int i = 0; i < width; ++i) {
    parts_[0].starts.push_back((i + form_.states) % width * nodes() + 1);
    parts_[0].strides.push_back(1);
  }
}

void StagedProgram::lay_out_variables(double relaxation) {
  const Problem& problem = form_.problem;
  const double* shares = node_shares_.data();
  int column = 0;
  for (const State& state : problem.states) {
    // A final value is a terminal row, so the bounds say nothing more there.
    append(variable_series_,
           bounded(column * nodes(), nodes(), state, scales_.variables[column], shares, relaxation),
           fixed_at(state.initial), unbounded_if(state.final.has_value()));
    ++column;
  }
  const bool last_unused = form_.last_controls_unused();
  for (const Variable& control : problem.controls) {
    const double any_value = std::clamp(0.0, control.lower, control.upper);
    append(variable_series_,
           bounded(column * nodes(), nodes(), control, scales_.variables[column], shares, 0), {},
           fixed_at(last_unused ? std::optional(any_value) : std::nullopt));
    ++column;
  }
  for (const Variable& parameter : problem.parameters) {
    variable_series_.push_back(
        bounded(first_variable(column), 1, parameter, scales_.variables[column], &whole, 0));
    ++column;
  }
}

void StagedProgram::lay_out_rows(double relaxation) {
  int row = 0;
  for (; row < form_.states; ++row) {
    row_series_.push_back({row * steps(), steps(), 0, 0, scales_.variables[row], lengths_.data()});
  }
  for (const auto& [is_state_bound, i] : form_.midpoint_rows) {
    const int first = steps() * row++;
    row_series_.push_back(is_state_bound
                              ? bounded(first, steps(), form_.problem.states[i],
                                        scales_.variables[i], lengths_.data(), relaxation)
                              : constrained(first, steps(), form_.path[i], scales_.path[i],
                                            lengths_.data(), relaxation));
  }
  for (int i = 0; i < form_.node.rows; ++i) {
    append(row_series_,
           constrained(path().row(i, 0), nodes(), form_.path[i], scales_.path[i],
                       node_shares_.data(), relaxation),
           unbounded_if(form_.settled_at_start[i]), unbounded_if(form_.settled_at_end[i]));
  }
  for (int i = 0; i < form_.end.rows; ++i) {
    row_series_.push_back(constrained(end().row(i, 0), 1, form_.terminal[i], scales_.terminal[i],
                                      &whole, relaxation));
  }
  std::size_t inputs = 0;
  std::size_t outputs = 0;
  for (const Part& part : parts_) {
    inputs = std::max<std::size_t>(inputs, part.block->values.input_count());
    outputs = std::max<std::size_t>(outputs, part.block->values.output_count());
  }
  inputs_.resize(batch * inputs);
  outputs_.resize(batch * outputs);
}

} // namespace ocbench::transcription
