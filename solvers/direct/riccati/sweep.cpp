#include "direct/riccati/sweep.hpp"

#include <algorithm>

namespace ocbench::riccati {

Sweep::Sweep(const StagedProgram& program, Kernels kernels) : program_(program), kernels_(kernels) {
  data_.reserve(program.segments().size());
  for (const MeshedSegment& segment : program.segments()) {
    SweepData* before = data_.empty() ? nullptr : &data_.back();
    SweepData& data = data_.emplace_back(segment);
    junctions_.emplace_back(data, before);
    exact_.push_back(make_recursion(data, true));
  }
}

std::unique_ptr<Recursion> Sweep::make_recursion(SweepData& data, bool exact_defects) const {
  auto fixed = kernels_ == Kernels::fastest ? fixed_recursion(data, exact_defects) : nullptr;
  return fixed ? std::move(fixed)
               : blocked_recursion(data, exact_defects, kernels_ == Kernels::portable);
}

bool Sweep::condense() {
  return std::ranges::all_of(exact_, [](const auto& recursion) { return recursion->condense(); });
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
  while (!exact_defects && weighted_.size() < data_.size()) {
    weighted_.push_back(make_recursion(data_[weighted_.size()], false));
  }
  data_.back().cost_to_go.fill(0);
  for (std::size_t s = data_.size(); s-- > 0;) {
    if (!recursion(s).factorise(diagonal + data_[s].segment.first_variable, weights) ||
        !junctions_[s].factorise(weights, exact_defects)) {
      return false;
    }
  }
  return true;
}

void Sweep::solve(const double* gradient, const double* defects, double* step, double* multipliers,
                  Purpose purpose) {
  std::ranges::fill(data_.back().carried, 0.0);
  for (std::size_t s = data_.size(); s-- > 0;) {
    const MeshedSegment& segment = data_[s].segment;
    recursion(s).backward(gradient + segment.first_variable, defects + segment.intervals.first_row,
                          purpose == Purpose::correction);
    junctions_[s].backward(defects);
  }
  for (std::size_t s = 0; s < data_.size(); ++s) {
    junctions_[s].forward(multipliers);
    const MeshedSegment& segment = data_[s].segment;
    recursion(s).forward(step + segment.first_variable, multipliers + segment.intervals.first_row,
                         purpose != Purpose::prediction);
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
