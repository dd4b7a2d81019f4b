#pragma once

#include "direct/riccati/defect_factors.hpp"

namespace ocbench::riccati {

/// For each interval, the matrix G that gives the exact variables' step from the reduced ones'.
/// Neighbours with the same Jacobian share one, so a linear model on equal steps is condensed once.
class Transitions {
public:
  Transitions(const MeshedSegment& segment, const StageSizes& sizes)
      : part_(segment.intervals), sizes_(sizes), factors_(segment, sizes), slots_(segment.steps()),
        height_(packs::padded(sizes.exact)),
        slopes_(std::ptrdiff_t{segment.steps()} * height_, sizes.reduced),
        right_(sizes.exact, sizes.reduced), column_scales_(slopes_.stride()),
        row_scales_(sizes.exact), lists_(new int[segment.steps() * list_size() * groups()]) {
    const Vector& scales = segment.scales.variables;
    for (int i = 0; i < sizes.exact; ++i) {
      packs::clear(right_[i], sizes.reduced);
      row_scales_[i] = negligible * scales[i % sizes.states];
    }
    if (sizes.exact == 0) {
      std::fill_n(lists_.get(), list_size() * groups(), 0);
      return;
    }
    std::copy_n(scales.begin(), sizes.kept, column_scales_.begin());
    for (int i = 0; i < sizes.inner_controls; ++i) {
      column_scales_[sizes.from_inner(i)] = scales[segment.form.inner_controls[i].column];
    }
    for (int i = sizes.states; i < sizes.width; ++i) {
      column_scales_[sizes.from_next(i)] = scales[i];
    }
    for (int entry = 0; entry < part_.block->row_starts[sizes.exact]; ++entry) {
      if (const auto [row, column] = part_.block->jacobian[entry]; column < sizes.reduced) {
        entries_.push_back({entry, row * right_.stride() + column});
      }
    }
  }

  /// False if some interval's defects cannot be solved for its exact variables.
  bool condense() {
    int slot = -1;
    for (int k = 0, model = 0; k < part_.count; ++k) {
      if (k == 0 || !are_alike(k, model)) {
        model = k;
        if (!factors_.factorise(++slot, part_.derivatives[k])) {
          return false;
        }
        find_slopes(slot, part_.derivatives[k]);
      }
      slots_[k] = slot;
    }
    return true;
  }

  /// G, with rows of zeros up to a whole pack.
  packs::Window slopes(int k) const { return slopes_in(slots_[k]); }

  /// The rows of G that are not zero in the four columns from `column` on: all of them, or only
  /// those of the next states.
  std::span<const int> rows(int k, int column, bool only_next_states = false) const {
    const int* list = list_in(slots_[k], column);
    return {list + 2 + (only_next_states ? list[0] : 0), list + 2 + list[1]};
  }

  /// g, from defects that are `stride` apart.
  void find_offsets(int k, const double* defects, std::ptrdiff_t stride, double* offsets) const {
    factors_.solve(slots_[k], defects, stride, offsets);
  }
  /// The defects' multipliers, from the cost's slopes by the exact variables, which it overwrites.
  void find_multipliers(int k, double* slopes, double* multipliers, std::ptrdiff_t stride) const {
    factors_.solve_transposed(slots_[k], slopes, multipliers, stride);
  }

private:
  /// Equal steps differ by rounding, and Newton's method does not notice an error of this size.
  static constexpr double alike = 1e-11;
  /// In one step a state hardly feels those far down a chain. An entry of G below this, in the
  /// variables' scales, is lost in the rounding of the others, and the products pass over it.
  static constexpr double negligible = 1e-18;

  int groups() const { return slopes_.stride() / packs::width; }
  /// A list starts with its count of inner states, and its whole count.
  std::ptrdiff_t list_size() const { return sizes_.exact + 2; }
  int* list_in(int slot, int column) const {
    return lists_.get() + (std::ptrdiff_t{slot} * groups() + column / packs::width) * list_size();
  }
  packs::Window slopes_in(int slot) const {
    return {slopes_[std::ptrdiff_t{slot} * height_], slopes_.stride()};
  }

  bool are_alike(int first, int second) const {
    const double* own = part_.derivatives[first];
    return std::equal(own, own + part_.block->row_starts[sizes_.exact], part_.derivatives[second],
                      [](double a, double b) { return std::abs(a - b) <= alike * std::abs(b); });
  }

  void find_slopes(int slot, const double* derivatives) {
    double* right = right_[0];
    for (const auto [from, to] : entries_) {
      right[to] = derivatives[from];
    }
    const packs::Window slopes = slopes_in(slot);
    factors_.solve(slot, {right, right_.stride()}, slopes, sizes_.reduced);
    packs::clear(slopes[sizes_.exact], (height_ - sizes_.exact) * slopes_.stride());
    for (int column = 0; column < sizes_.reduced; column += packs::width) {
      const packs::Pack scales = packs::load(&column_scales_[column]);
      int* list = list_in(slot, column);
      int count = 0;
      for (int i = 0; i < sizes_.exact; ++i) {
        if (i == sizes_.inner_states) {
          list[0] = count;
        }
        const packs::Pack scaled = packs::load(slopes[i] + column) * scales;
        const packs::Pack squares = scaled * scaled;
        const double sum = (squares[0] + squares[2]) + (squares[1] + squares[3]);
        if (sum < row_scales_[i] * row_scales_[i]) {
          packs::store(slopes[i] + column, packs::Pack{});
        } else {
          list[2 + count++] = i;
        }
      }
      list[1] = count;
    }
  }

  const Part& part_;
  StageSizes sizes_;
  DefectFactors factors_;
  std::vector<int> slots_; ///< of each interval
  int height_;
  packs::Rows slopes_;
  packs::Rows right_;                       ///< the defects' Jacobian in the reduced variables
  std::vector<StagePattern::Move> entries_; ///< from the derivatives to that
  Vector column_scales_;
  Vector row_scales_; ///< times `negligible`
  std::unique_ptr<int[]> lists_;
};

} // namespace ocbench::riccati
