#include "direct/riccati/sweep.hpp"

#include "direct/riccati/recursion.hpp"

namespace ocbench::riccati {
namespace {

SweepData storage_for(const StagedProgram& program) {
  const AnySizes<true> sizes(program.formulation());
  return {program,
          Matrix(program.steps(), sizes.states * sizes.all),
          Matrix(program.steps(), sizes.width * sizes.all),
          Matrix(program.steps(), sizes.width + sizes.states),
          Vector(sizes.controls),
          Vector(sizes.kept * sizes.kept),
          Vector(2 * sizes.all * sizes.all)};
}

} // namespace

void add_curvature(const StagedProgram::Part& part, int place, const double* weights,
                   double* matrix, int stride) {
  const double* value = part.derivatives[place] + part.block->jacobian.size();
  for (const auto [row, column] : part.block->hessian) {
    matrix[row * stride + column] += *value++;
  }
  add_rows(part, place, 0, weights, matrix, stride);
}

void add_rows(const StagedProgram::Part& part, int place, int first_row, const double* weights,
              double* matrix, int stride) {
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
    : data_(storage_for(program)), exact_(general_kernels(true)),
      weighted_(general_kernels(false)) {
  const transcription::Formulation& form = program.formulation();
  if (allow_fixed_sizes) {
    exact_ = fixed_kernels(form.states, form.controls, form.parameters).value_or(exact_);
  }
}

/// Calls `visit(slope, row, variable)` for every entry of the weighted rows.
template <typename Visit>
void Sweep::for_each_entry(const Visit& visit) const {
  constexpr int batch = 64; // of places, whose derivatives stay in the cache
  for (const StagedProgram::Part& part : data_.program.parts()) {
    const transcription::Block& block = *part.block;
    const bool skips = exact_defects_ && &part == &data_.program.intervals();
    const int first_entry = block.row_starts[skips ? data_.program.formulation().states : 0];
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
  std::fill(values + first_weighted_row(), values + data_.program.row_count(), 0.0);
  for_each_entry(
      [=](double slope, int row, int variable) { values[row] += slope * step[variable]; });
}

} // namespace ocbench::riccati
