#include "direct/riccati/sweep.hpp"

#include <algorithm>

#include "direct/riccati/stage_sizes.hpp"

namespace ocbench::riccati {
namespace {

SweepData storage_for(const MeshedSegment& segment) {
  const AnySizes<true> sizes(segment.form);
  const int added = sizes.all - sizes.kept;
  return {
      segment,
      Matrix(segment.steps(), sizes.exact * sizes.all),
      Matrix(segment.steps(), added * sizes.all),
      Matrix(segment.steps(), added + sizes.exact),
      Vector(sizes.controls),
      Matrix(sizes.kept, sizes.kept),
      Vector(sizes.kept),
      Vector(2 * sizes.all * sizes.all),
      static_cast<int>(std::ranges::count_if(segment.form.inner_controls, [&](const auto& point) {
        return segment.form.is_bezier_point(point);
      }))};
}

} // namespace

void add_curvature(const Part& part, int place, const double* weights, double* matrix, int stride,
                   int first_row) {
  const double* value = part.derivatives[place] + part.block->jacobian.size();
  for (const auto [row, column] : part.block->hessian) {
    matrix[row * stride + column] += *value++;
  }
  add_rows(part, place, first_row, weights, matrix, stride);
}

void add_rows(const Part& part, int place, int first_row, const double* weights, double* matrix,
              int stride) {
  const transcription::Block& block = *part.block;
  const double* slopes = part.derivatives[place];
  const transcription::Place* places = block.jacobian.data();
  for (int row = first_row; row < block.rows; ++row) {
    const double weight = weights[part.row(row, place)];
    const int first = block.row_starts[row];
    for (int a = first; a < block.row_starts[row + 1]; ++a) {
      double* target = matrix + places[a].column * stride;
      const double factor = weight * slopes[a];
      for (int b = first; b <= a; ++b) {
        target[places[b].column] += factor * slopes[b];
      }
    }
  }
}

Sweep::Sweep(const StagedProgram& program, bool allow_fixed_sizes)
    : program_(program), weighted_(general_kernels(false)) {
  data_.reserve(program.segments().size());
  for (const MeshedSegment& segment : program.segments()) {
    SweepData* before = data_.empty() ? nullptr : &data_.back();
    junctions_.emplace_back(data_.emplace_back(storage_for(segment)), before);
    const transcription::Formulation& form = segment.form;
    const bool plain = form.inner_controls.empty() && form.inner_states.empty();
    const auto fixed = allow_fixed_sizes && plain
                           ? fixed_kernels(form.states, form.controls, form.parameters)
                           : std::nullopt;
    exact_.push_back(fixed.value_or(general_kernels(true)));
  }
}

bool Sweep::condense() {
  bool solvable = true;
  for (std::size_t s = 0; s < data_.size() && solvable; ++s) {
    solvable = exact_[s].condense(data_[s]);
  }
  return solvable;
}

void Sweep::set_smoothing(double weight) {
  for (SweepData& data : data_) {
    data.smooths = weight > 0;
    const double* scales = data.segment.scales.variables.data() + data.segment.form.states;
    for (std::size_t i = 0; i < data.smoothing.size(); ++i) {
      const bool is_free = !data.segment.form.segment.is_algebraic(static_cast<int>(i));
      data.smoothing[i] = is_free ? weight / (scales[i] * scales[i]) : 0;
    }
  }
}

bool Sweep::factorise(const double* diagonal, const double* weights, bool exact_defects) {
  exact_defects_ = exact_defects;
  data_.back().cost_to_go.fill(0);
  for (std::size_t s = data_.size(); s-- > 0;) {
    if (!kernels(s).factorise(data_[s], diagonal, weights) ||
        !junctions_[s].factorise(weights, exact_defects)) {
      return false;
    }
  }
  return true;
}

void Sweep::solve(const double* gradient, const double* defects, double* step,
                  double* multipliers) {
  std::ranges::fill(data_.back().carried, 0.0);
  for (std::size_t s = data_.size(); s-- > 0;) {
    kernels(s).backward(data_[s], gradient, defects);
    junctions_[s].backward(defects);
  }
  for (std::size_t s = 0; s < data_.size(); ++s) {
    junctions_[s].forward(multipliers);
    kernels(s).forward(data_[s], step, multipliers);
  }
}

/// Calls `visit(slope, row, variable)` for every entry of the weighted rows.
template <typename Visit>
void Sweep::for_each_entry(const Visit& visit) const {
  constexpr int batch = 64; // of places, whose derivatives stay in the cache
  for (const Part* each : program_.parts()) {
    const Part& part = *each;
    const transcription::Block& block = *part.block;
    const int first_entry = block.row_starts[first_weighted_row(part)];
    for (int first = 0; first < part.count; first += batch) {
      const int count = std::min(batch, part.count - first);
      for (int entry = first_entry; entry < block.row_starts.back(); ++entry) {
        const auto [block_row, column] = block.jacobian[entry];
        const double* slope = part.derivatives[first] + entry;
        const int row = part.row(block_row, first);
        const int variable = part.variable(column, first);
        const int stride = part.strides[column];
        const std::ptrdiff_t spacing = part.derivatives.columns();
        for (int k = 0; k < count; ++k) {
          visit(slope[k * spacing], row + k, variable + k * stride);
        }
      }
    }
  }
}

void Sweep::add_transposed(const double* values, double* gradient) const {
  for_each_entry(
      [=](double slope, int row, int variable) { gradient[variable] += slope * values[row]; });
}

void Sweep::multiply(const double* step, double* values) const {
  for (const Part* part : program_.parts()) {
    std::fill(values + part->row(first_weighted_row(*part), 0), values + part->end_row(), 0.0);
  }
  for_each_entry(
      [=](double slope, int row, int variable) { values[row] += slope * step[variable]; });
}

} // namespace ocbench::riccati
