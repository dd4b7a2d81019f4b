#pragma once

#include "direct/riccati/defect_factors.hpp"

namespace ocbench::riccati {

/// For each interval, the matrix G that gives the exact variables' step from the reduced ones'.
/// Neighbours with the same Jacobian share one, so a linear model on equal steps is condensed once.
class Transitions {
public:
  Transitions(const MeshedSegment& segment, const StageSizes& sizes)
      : part_(segment.intervals), sizes_(sizes),
        compared_(segment.form.linear_quadratic ? part_.derivatives.columns()
                                                : part_.block->row_starts[sizes.exact]),
        factors_(segment, sizes), slots_(segment.steps()), height_(packs::padded(sizes.exact)),
        first_inverse_(packs::padded(sizes.reduced)),
        inverted_(sizes.exact <= most_inverted ? sizes.exact : 0),
        slopes_(std::ptrdiff_t{segment.steps()} * height_, first_inverse_ + inverted_),
        right_(sizes.exact, slopes_.stride()), column_scales_(first_inverse_),
        row_scales_(sizes.exact), lists_(new int[segment.steps() * list_size() * groups()]) {
    const Vector& scales = segment.scales.variables;
    for (int i = 0; i < sizes.exact; ++i) {
      packs::clear(right_[i], right_.stride());
      if (inverted_ > 0) {
        right_[i][first_inverse_ + i] = 1;
      }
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
    for (int k = 0, slot = 0; k < part_.count; ++k) {
      const double* derivatives = part_.derivatives[k];
      if (k == 0 || !agree(derivatives, part_.derivatives[slot], compared_, alike)) {
        slot = k;
        if (!is_condensed_[k] || !agree(derivatives, condensed_[k], remembered_, unchanged)) {
          is_condensed_[k] = false;
          if (!factors_.factorise(k, derivatives)) {
            return false;
          }
          find_slopes(k, derivatives);
          std::copy_n(derivatives, remembered_, condensed_[k]);
          is_condensed_[k] = remembered_ > 0;
        }
      }
      slots_[k] = slot;
    }
    return true;
  }

  /// In a linear-quadratic segment, intervals with the same slot have the same Hessian too.
  int slot(int k) const { return slots_[k]; }

  /// G, with rows of zeros up to a whole pack.
  packs::Window slopes(int k) const { return slopes_in(slots_[k]); }

  /// The rows of G that are not zero in the four columns from `column` on: all of them, or only
  /// those of the next states.
  std::span<const int> rows(int k, int column, bool only_next_states = false) const {
    const int* list = list_in(slots_[k], column);
    return {list + 2 + (only_next_states ? list[0] : 0), list + 2 + list[1]};
  }

  /// g, padded with zeros, from defects that are `stride` apart.
  void find_offsets(int k, const double* defects, std::ptrdiff_t stride, double* offsets) const {
    packs::clear(offsets, sizes_.exact);
    if (inverted_ == 0) {
      factors_.solve(slots_[k], defects, stride, offsets);
      return;
    }
    double gathered[most_inverted];
    for (int i = 0; i < inverted_; i += packs::width) {
      const auto defect = [&](int j) { return j < inverted_ ? defects[j * stride] : 0; };
      packs::store(gathered + i,
                   packs::Pack{defect(i), defect(i + 1), defect(i + 2), defect(i + 3)});
    }
    packs::add_dots(offsets, inverse(k), inverted_, gathered, inverted_);
  }
  /// The defects' multipliers, from the cost's slopes by the exact variables, which it may
  /// overwrite.
  void find_multipliers(int k, double* slopes, double* multipliers, std::ptrdiff_t stride) const {
    if (inverted_ == 0) {
      factors_.solve_transposed(slots_[k], slopes, multipliers, stride);
      return;
    }
    double sums[most_inverted];
    const packs::Window rows = inverse(k);
    packs::clear(sums, inverted_);
    packs::combine(sums, sums, inverted_, inverted_, [&](int l) {
      return packs::Term{slopes[l], rows[l]};
    });
    for (int i = 0; i < inverted_; ++i) {
      multipliers[i * stride] = sums[i];
    }
  }

private:
  /// Equal steps differ by rounding, and Newton's method does not notice an error of this size.
  static constexpr double alike = 1e-11;
  /// Nor is it slowed by a large G that is kept while the Jacobian changes by less than this.
  static constexpr double unchanged = 1e-7;
  /// In one step a state hardly feels those far down a chain. An entry of G below this, in the
  /// variables' scales, is lost in the rounding of the others, and the products pass over it.
  static constexpr double negligible = 1e-18;

  /// Up to this size a product with the inverse of F is faster than a solve with its factors.
  static constexpr int most_inverted = 32;

  packs::Window inverse(int k) const { return {slopes(k).data + first_inverse_, slopes_.stride()}; }
  int groups() const { return first_inverse_ / packs::width; }
  /// A list starts with its count of inner states, and its whole count.
  std::ptrdiff_t list_size() const { return sizes_.exact + 2; }
  int* list_in(int slot, int column) const {
    return lists_.get() + (std::ptrdiff_t{slot} * groups() + column / packs::width) * list_size();
  }
  packs::Window slopes_in(int slot) const { return slopes_.from(std::ptrdiff_t{slot} * height_); }

  static bool agree(const double* first, const double* second, int count, double share) {
    return std::equal(first, first + count, second,
                      [=](double a, double b) { return std::abs(a - b) <= share * std::abs(b); });
  }

  void find_slopes(int slot, const double* derivatives) {
    double* right = right_[0];
    for (const auto [from, to] : entries_) {
      right[to] = derivatives[from];
    }
    const packs::Window slopes = slopes_in(slot);
    factors_.solve(slot, right_.from(0), slopes, slopes_.stride());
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
  int compared_; ///< of the derivatives, to find equal intervals
  DefectFactors factors_;
  std::vector<int> slots_; ///< of each interval
  int height_;
  int first_inverse_;
  int inverted_;                            ///< the size of F if it is inverted, and otherwise 0
  packs::Rows slopes_;                      ///< G, and beside it that inverse
  packs::Rows right_;                       ///< A, and beside it the identity
  std::vector<StagePattern::Move> entries_; ///< from the derivatives to that
  Vector column_scales_;
  Vector row_scales_; ///< times `negligible`
  std::unique_ptr<int[]> lists_;
  /// The Jacobian from which each slot was filled, if that takes long enough to be worth saving.
  int remembered_ = inverted_ > 0 ? 0 : part_.block->row_starts[sizes_.exact];
  packs::Rows condensed_{part_.count, remembered_};
  std::vector<bool> is_condensed_ = std::vector<bool>(part_.count);
};

} // namespace ocbench::riccati
