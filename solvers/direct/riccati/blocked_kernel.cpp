#include "direct/riccati/transitions.hpp"

namespace ocbench::riccati {
namespace {

using packs::Into;
using packs::Term;
using packs::Window;

Window window_on(const packs::Rows& rows, int first = 0) { return {rows[first], rows.stride()}; }

/// The recursion for any sizes. An interval's own matrix H stays sparse; only the cost to go P and
/// the reduced matrix are dense. With Z = [I; G], that matrix is Z'(H + P) Z, and its two large
/// products pass over the zeros of G.
class Blocked : public Recursion, StageSizes {
public:
  Blocked(SweepData& data, bool exact_defects)
      : StageSizes(data.segment.form, exact_defects), data_(data), steps_(data.segment.steps()),
        nodes_(steps_ + 1), eliminated_(reduced - kept), substituted_(exact > 0 ? states : 0),
        transitions_(data.segment, *this), matrix_(packs::padded(reduced), reduced),
        pattern_(data.segment.form, *this, matrix_.stride()), own_(all * all),
        later_(exact - substituted_ + packs::padded(kept), kept),
        products_(exact - substituted_ + packs::padded(kept), reduced),
        pivot_rows_(eliminated_, reduced), every_row_(eliminated_),
        folded_(steps_, packs::folded_size(kept)),
        couplings_(steps_, static_cast<int>(pattern_.sources.size())),
        factors_(steps_ * eliminated_, reduced), inverses_(steps_, eliminated_),
        offsets_(steps_, 2 * packs::padded(exact) + eliminated_), vectors_(4, all + packs::width) {
    std::iota(every_row_.begin(), every_row_.end(), 0);
  }

  bool condense() override { return transitions_.condense(); }

  bool factorise(const double* diagonal, const double* weights) override {
    const int stride = matrix_.stride();
    packs::clear(matrix_[0], stride * stride);
    for (int i = 0; i < kept; ++i) {
      std::copy_n(data_.cost_to_go[i], i + 1, matrix_[i]);
    }
    add_curvature(data_.segment.end, 0, weights, matrix_[0], stride);
    data_.add_node(static_cast<int>(steps_), diagonal, weights, matrix_[0], stride);
    for (int k = static_cast<int>(steps_) - 1; k >= 0; --k) {
      add_curvature(data_.segment.intervals, k, weights, own_.data(), all, exact);
      for (int i = 0; i < inner(); ++i) {
        own_[from_inner(i) * (all + 1)] += diagonal[inner_variable(i, k)];
      }
      keep_cost_to_go(k);
      substitute(k);
      move(pattern_.direct);
      data_.add_node(k, diagonal, weights, matrix_[0], stride);
      if (data_.smooths) {
        data_.add_smoothing(k, matrix_[0], stride);
      }
      if (!eliminate(k)) {
        return false;
      }
    }
    for (int i = width; i < kept; ++i) {
      matrix_[i][i] += diagonal[node_variable(i, 0)];
    }
    for (int i = 0; i < kept; ++i) {
      std::copy_n(matrix_[i], i + 1, data_.cost_to_go[i]);
    }
    return true;
  }

  void backward(const double* gradient, const double* defects) override {
    packs::clear(vectors_[0], 4 * vectors_.stride());
    double* slopes = vectors_[0];
    for (int i = 0; i < kept; ++i) {
      slopes[i] = data_.carried[i] + gradient[node_variable(i, steps_)];
    }
    for (int k = static_cast<int>(steps_) - 1; k >= 0; --k) {
      for (int i = 0; i < width; ++i) {
        slopes[from_next(i)] = slopes[i];
        slopes[i] = gradient[i * nodes_ + k];
      }
      for (int i = 0; i < inner(); ++i) {
        slopes[from_inner(i)] = gradient[inner_variable(i, k)];
      }
      if (exact > 0) {
        pass_exact_back(k, defects + k, slopes);
      }
      double* steps = offsets_[k] + 2 * packs::padded(exact);
      for (int j = eliminated_ - 1; j >= 0; --j) {
        const double slope = slopes[kept + j];
        steps[j] = -slope * inverses_[k][j];
        packs::add(slopes, slope, factor(k, j), kept + j);
      }
    }
    std::copy_n(slopes, kept, data_.carried.begin());
  }

  void forward(double* step, double* multipliers) override {
    packs::clear(vectors_[0], 4 * vectors_.stride());
    double* values = vectors_[0];
    double* next = vectors_[1];
    double* exact_values = vectors_[2];
    for (int i = 0; i < kept; ++i) {
      values[i] = next[i] = step[node_variable(i, 0)] = data_.carried[i];
    }
    const auto value_of = [&](int i) {
      return i < reduced ? values[i] : exact_values[i - reduced];
    };
    for (int k = 0; k < steps_; ++k) {
      const double* steps = offsets_[k] + 2 * packs::padded(exact);
      for (int j = 0; j < eliminated_; ++j) {
        values[kept + j] = steps[j] + packs::dot(factor(k, j), values, kept + j);
      }
      packs::copy(exact_values, offsets_[k], exact);
      packs::add_dots(exact_values, transitions_.slopes(k), exact, values, reduced);
      for (int i = 0; i < inner(); ++i) {
        step[inner_variable(i, k)] = value_of(from_inner(i));
      }
      for (int i = 0; i < width; ++i) {
        step[i * nodes_ + k + 1] = next[i] = value_of(from_next(i));
      }
      if (exact > 0) {
        find_multipliers(k, values, exact_values, next, multipliers + k);
      }
      packs::copy(values, next, kept);
    }
    std::copy_n(values, kept, data_.carried.begin());
  }

private:
  /// Where an inner variable, or a kept one of a node, is among the segment's.
  std::ptrdiff_t inner_variable(int i, int k) const {
    return width * nodes_ + parameters + i * steps_ + k;
  }
  std::ptrdiff_t node_variable(int i, std::ptrdiff_t k) const {
    return i < width ? i * nodes_ + k : width * nodes_ + i - width;
  }

  /// An eliminated variable's step as a multiple of each one before it, and then zeros.
  double* factor(int k, int j) const { return factors_[std::ptrdiff_t{k} * eliminated_ + j]; }

  /// Takes entries out of H, and adds them to the matrix.
  void move(const std::vector<StagePattern::Move>& moves) {
    double* __restrict own = own_.data();
    double* __restrict matrix = matrix_[0];
    for (const auto [from, to] : moves) {
      matrix[to] += own[from];
      own[from] = 0;
    }
  }

  /// Takes P from the corner of the last interval's matrix, and the coupling from H.
  void keep_cost_to_go(int k) {
    move(pattern_.later);
    for (int i = kept; i < later_.stride(); ++i) {
      packs::clear(matrix_[i], kept);
    }
    packs::fold(window_on(matrix_), kept, window_on(later_, exact - substituted_),
                folded_[exact > 0 ? k : 0]);
    double* coupling = couplings_[k];
    for (const int source : pattern_.sources) {
      *coupling++ = own_[source];
    }
    for (const int source : pattern_.sources) {
      own_[source] = 0;
    }
  }

  /// target += row i of the coupling times G.
  void add_coupled(int k, int i, double* target, int size) const {
    const int first = pattern_.row_starts[i];
    if (const int count = pattern_.row_starts[i + 1] - first; count > 0) {
      const Window slopes = transitions_.slopes(k);
      const double* values = couplings_[k] + first;
      const int* columns = pattern_.columns.data() + first;
      packs::combine(target, target, size, count, [&](int l) {
        return Term{values[l], slopes[columns[l]]};
      });
    }
  }

  /// Makes the matrix Z'(coupling + P) Z. On the way, `products_` gets the rows of (coupling + P) Z
  /// for the exact variables, and then those of P Z for the rest of the next node's.
  void substitute(int k) {
    const Window slopes = transitions_.slopes(k);
    const int inner_rows = exact - substituted_;
    const Window of_next = window_on(products_, inner_rows);
    packs::clear(products_[0], inner_rows * products_.stride());
    for (int column = 0; column < reduced; column += packs::width) {
      packs::multiply<Into::assign_transposed>(of_next, slopes, column, window_on(later_), kept,
                                               transitions_.rows(k, column, true));
    }
    for (int j = substituted_; j < kept; ++j) {
      const double* row = later_[inner_rows + j];
      double* column = of_next[0] + from_next(j);
      for (int i = 0; i < kept; ++i) {
        column[i * of_next.stride] += row[i];
      }
    }
    const double* coupling = couplings_[k];
    for (int i = 0; i < reduced; ++i) {
      for (int l = pattern_.row_starts[i]; l < pattern_.row_starts[i + 1]; ++l) {
        products_[pattern_.columns[l]][i] += coupling[l];
      }
    }
    for (int i = 0; i < exact; ++i) {
      add_coupled(k, reduced + i, products_[i], reduced);
    }

    for (int row = 0; row < reduced; row += packs::width) {
      packs::multiply<Into::assign>(window_on(matrix_), slopes, row, window_on(products_),
                                    row + packs::width, transitions_.rows(k, row));
    }
    for (int j = substituted_; j < kept; ++j) {
      packs::add(matrix_[from_next(j)], 1, of_next[j], from_next(j) + 1);
    }
    for (int i = 0; i < reduced; ++i) {
      add_coupled(k, i, matrix_[i], i + 1);
    }
  }

  /// Cholesky steps from the last variable to the first that is not kept. Each row waits for its
  /// turn to be updated, and the kept corner is updated once. False if a pivot is not positive.
  bool eliminate(int k) {
    for (int j = eliminated_ - 1; j >= 0; --j) {
      const int row = kept + j;
      double* updated = pivot_rows_[j];
      packs::combine(updated, matrix_[row], row + 1, eliminated_ - 1 - j, [&](int l) {
        return Term{pivot_rows_[j + 1 + l][row], factor(k, j + 1 + l)};
      });
      if (!(updated[row] > 0 && updated[row] < infinity)) {
        return false;
      }
      const double inverse = inverses_[k][j] = 1 / updated[row];
      packs::Pack places{0, 1, 2, 3};
      for (int i = 0; i <= row; i += packs::width, places += packs::width) {
        packs::store(factor(k, j) + i, places < static_cast<double>(row)
                                           ? -inverse * packs::load(updated + i)
                                           : packs::Pack{});
      }
    }
    for (int row = 0; row < kept && eliminated_ > 0; row += packs::width) {
      packs::multiply<Into::add>(window_on(matrix_), window_on(pivot_rows_), row,
                                 {factor(k, 0), factors_.stride()}, row + packs::width, every_row_);
    }
    return true;
  }

  /// Carries the slopes by the exact variables, and those that g brings, over to the reduced ones.
  /// It keeps g and the former for the forward pass.
  void pass_exact_back(int k, const double* defects, double* slopes) {
    double* offsets = offsets_[k];
    double* next = vectors_[1];
    double* pull = vectors_[2];
    double* exact_slopes = vectors_[3];
    packs::store(offsets + packs::padded(exact) - packs::width, packs::Pack{});
    transitions_.find_offsets(k, defects, steps_, offsets);
    packs::copy(offsets + packs::padded(exact), slopes + reduced, exact);
    for (int i = 0; i < states; ++i) {
      next[i] = offsets[inner_states + i];
    }
    packs::multiply_folded(pull, folded_[k], next, kept);
    for (int i = 0; i < kept; ++i) {
      slopes[from_next(i)] += pull[i];
    }
    const double* coupling = couplings_[k];
    for (int i = 0; i < all; ++i) {
      double sum = slopes[i];
      for (int l = pattern_.row_starts[i]; l < pattern_.row_starts[i + 1]; ++l) {
        sum += coupling[l] * offsets[pattern_.columns[l]];
      }
      (i < reduced ? slopes[i] : exact_slopes[i - reduced]) = sum;
    }
    const Window transition = transitions_.slopes(k);
    packs::combine(slopes, slopes, reduced, exact, [&](int l) {
      return Term{exact_slopes[l], transition[l]};
    });
  }

  void find_multipliers(int k, const double* values, const double* exact_values, const double* next,
                        double* multipliers) {
    double* slopes = offsets_[k] + packs::padded(exact);
    double* pull = vectors_[3];
    packs::multiply_folded(pull, folded_[k], next, kept);
    for (int i = 0; i < states; ++i) {
      slopes[inner_states + i] += pull[i];
    }
    const double* coupling = couplings_[k];
    for (int i = 0; i < all; ++i) {
      const double value = i < reduced ? values[i] : exact_values[i - reduced];
      for (int l = pattern_.row_starts[i]; l < pattern_.row_starts[i + 1]; ++l) {
        slopes[pattern_.columns[l]] += coupling[l] * value;
      }
    }
    transitions_.find_multipliers(k, slopes, multipliers, steps_);
  }

  SweepData& data_;
  std::ptrdiff_t steps_;
  std::ptrdiff_t nodes_;
  int eliminated_;
  int substituted_; ///< of the next node's variables, those that G gives
  Transitions transitions_;

  // For one interval at a time.
  packs::Rows matrix_; ///< the lower triangle of the reduced matrix
  StagePattern pattern_;
  Vector own_;        ///< the lower triangle of H; clear between intervals
  packs::Rows later_; ///< P, whole, below unused rows that align it with G
  packs::Rows products_;
  packs::Rows pivot_rows_;
  std::vector<int> every_row_;

  // For each interval.
  packs::Rows folded_; ///< P
  packs::Rows couplings_;
  packs::Rows factors_;
  packs::Rows inverses_; ///< of the pivots
  /// What a backward pass leaves: g, the slopes by the exact variables, and the eliminated
  /// variables' steps if those before them stay put.
  packs::Rows offsets_;

  packs::Rows vectors_;
};

#ifdef __x86_64__
#define OCBENCH_WITH_FMA [[gnu::target("avx2,fma"), gnu::flatten]]

/// The same loops, compiled for AVX2 with fused multiply-adds.
class Fused final : public Blocked {
public:
  using Blocked::Blocked;

  OCBENCH_WITH_FMA bool condense() override { return Blocked::condense(); }
  OCBENCH_WITH_FMA bool factorise(const double* diagonal, const double* weights) override {
    return Blocked::factorise(diagonal, weights);
  }
  OCBENCH_WITH_FMA void backward(const double* gradient, const double* defects) override {
    Blocked::backward(gradient, defects);
  }
  OCBENCH_WITH_FMA void forward(double* step, double* multipliers) override {
    Blocked::forward(step, multipliers);
  }
};
#endif

} // namespace

std::unique_ptr<Recursion> blocked_recursion(SweepData& data, bool exact_defects,
                                             [[maybe_unused]] bool portable) {
#ifdef __x86_64__
  if (!portable && __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) {
    return std::make_unique<Fused>(data, exact_defects);
  }
#endif
  return std::make_unique<Blocked>(data, exact_defects);
}

} // namespace ocbench::riccati
