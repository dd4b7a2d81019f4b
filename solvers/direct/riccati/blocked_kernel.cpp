#include "direct/riccati/transitions.hpp"
#include "direct/riccati/weighted_rows.hpp"

namespace ocbench::riccati {
namespace {

using packs::Term;
using packs::Window;

/// The recursion for any sizes. An interval's own matrix H stays sparse; only the cost to go P and
/// the reduced matrix are dense. With Z = [I; G], that matrix is Z'(H + P) Z, and its two large
/// products pass over the zeros of G.
class Blocked : public Recursion, StageSizes {
public:
  Blocked(SweepData& data, bool exact_defects)
      : StageSizes(data.segment.form, exact_defects), data_(data), steps_(data.segment.steps()),
        nodes_(steps_ + 1), eliminated_(reduced - kept), substituted_(exact > 0 ? states : 0),
        transitions_(data.segment, *this), matrix_(packs::padded(reduced), reduced),
        shared_(packs::padded(reduced), reduced),
        pattern_(data.segment.form, *this, matrix_.stride()), own_(packs::padded(all) * own_stride),
        rows_(data.segment.intervals, exact),
        later_(exact - substituted_ + packs::padded(kept), kept),
        products_(exact - substituted_ + packs::padded(kept), reduced),
        pivot_rows_(eliminated_, reduced), every_row_(eliminated_),
        folded_(steps_, packs::folded_size(kept)),
        couplings_(steps_, static_cast<int>(pattern_.sources.size())),
        factors_(steps_ * eliminated_, reduced), inverses_(steps_, eliminated_),
        offsets_(steps_, 2 * packs::padded(exact) + eliminated_), brought_(steps_, all),
        vectors_(4, all + packs::width) {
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
    const double* own = nullptr;
    bool run = false;
    for (int k = static_cast<int>(steps_) - 1; k >= 0; --k) {
      const bool repeats = k + 1 < steps_ && shares_hessian(k + 1, k);
      own = repeats ? own : own_matrix(k, diagonal, weights);
      keep_cost_to_go(k, own);
      if (!repeats) {
        keep_coupling(k, own);
      }
      // What H adds is the same all along a run of equal intervals, and is found once, without P.
      const bool starts_run = !repeats && k > 1 && shares_hessian(k, k - 2);
      run = starts_run || (run && repeats);
      if (starts_run) {
        substitute(k, own, false, shared_);
      }
      substitute(k, run ? nullptr : own, true, matrix_);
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

  void backward(const double* gradient, const double* defects, bool same_defects) override {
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
        if (!same_defects) {
          meet_defects(k, defects + k);
        }
        pass_exact_back(k, slopes);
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

  void forward(double* step, double* multipliers, bool with_multipliers) override {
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
      if (exact > 0 && with_multipliers) {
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

  bool shares_hessian(int first, int second) const {
    return is_constant_ && transitions_.slot(first) == transitions_.slot(second);
  }
  double* coupling_of(int k) const { return couplings_[is_constant_ ? transitions_.slot(k) : k]; }

  /// H, where the pattern finds it.
  const double* own_matrix(int k, const double* diagonal, const double* weights) {
    const transcription::Block& block = *data_.segment.intervals.block;
    const double* hessian = data_.segment.intervals.derivatives[k] + block.jacobian.size();
    if (pattern_.is_hessian) {
      return hessian;
    }
    double* __restrict own = own_.data();
    rows_.write(k, weights, {own, own_stride}, pattern_.places);
    for (const auto [row, column] : block.hessian) {
      own[row * own_stride + column] += *hessian++;
    }
    for (int i = 0; i < inner(); ++i) {
      own[from_inner(i) * (own_stride + 1)] += diagonal[inner_variable(i, k)];
    }
    return own;
  }

  /// Adds entries of a sparse matrix to a dense one.
  static void add(const double* __restrict own, const std::vector<StagePattern::Move>& moves,
                  double* __restrict matrix) {
#pragma GCC unroll 4
    for (const auto [from, to] : moves) {
      matrix[to] += own[from];
    }
  }

  /// Takes P from the corner of the last interval's matrix.
  void keep_cost_to_go(int k, const double* own) {
    add(own, pattern_.later, matrix_[0]);
    for (int i = kept; i < later_.stride(); ++i) {
      packs::clear(matrix_[i], kept);
    }
    packs::fold(matrix_.from(0), kept, later_.from(exact - substituted_),
                folded_[exact > 0 ? k : 0]);
  }

  void keep_coupling(int k, const double* own) {
    double* coupling = coupling_of(k);
#pragma GCC unroll 4
    for (const int source : pattern_.sources) {
      *coupling++ = own[source];
    }
  }

  /// target += row i of the coupling times G.
  void add_coupled(int k, int i, double* target, int size) const {
    const int first = pattern_.row_starts[i];
    if (const int count = pattern_.row_starts[i + 1] - first; count > 0) {
      const Window slopes = transitions_.slopes(k);
      const double* values = coupling_of(k) + first;
      const int* columns = pattern_.columns.data() + first;
      packs::combine(target, target, size, count, [&](int l) {
        return Term{values[l], slopes[columns[l]]};
      });
    }
  }

  /// The rows of P Z, for all of the next node's (x, u, p).
  void multiply_cost_to_go(int k, Window product) const {
    for (int column = 0; column < reduced; column += packs::width) {
      packs::multiply<true>(product, transitions_.slopes(k), column, later_.from(0), kept,
                            transitions_.rows(k, column, true));
    }
    for (int j = substituted_; j < kept; ++j) {
      const double* row = later_[exact - substituted_ + j];
      double* column = product[0] + from_next(j);
      for (int i = 0; i < kept; ++i) {
        column[i * product.stride] += row[i];
      }
    }
  }

  /// Writes Z'(H + P) Z, with `shared_` for H's share if that is null, and without P unless it is
  /// asked for. On the way, `products_` gets the exact variables' rows of (H + P) Z.
  void substitute(int k, const double* own, bool with_cost_to_go, const packs::Rows& result) {
    const int inner_rows = exact - substituted_;
    const Window of_next = products_.from(inner_rows);
    packs::clear(products_[0], (with_cost_to_go ? inner_rows : exact) * products_.stride());
    if (with_cost_to_go) {
      multiply_cost_to_go(k, of_next);
    }
    if (own != nullptr) {
      add(coupling_of(k), pattern_.transposed, products_[0]);
      for (int i = 0; i < exact; ++i) {
        add_coupled(k, reduced + i, products_[i], reduced);
      }
    }

    for (int row = 0; row < reduced; row += packs::width) {
      packs::multiply(result.from(0), transitions_.slopes(k), row, products_.from(0),
                      row + packs::width, transitions_.rows(k, row),
                      own == nullptr ? shared_[0] : nullptr);
    }
    for (int j = substituted_; with_cost_to_go && j < kept; ++j) {
      packs::add(result[from_next(j)], 1, of_next[j], from_next(j) + 1);
    }
    if (own != nullptr) {
      for (int i = 0; i < reduced; ++i) {
        add_coupled(k, i, result[i], i + 1);
      }
      add(own, pattern_.direct, result[0]);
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
      packs::multiply(matrix_.from(0), pivot_rows_.from(0), row,
                      factors_.from(std::ptrdiff_t{k} * eliminated_), row + packs::width,
                      every_row_, matrix_[0]);
    }
    return true;
  }

  /// Finds g, and the slopes (H + P)(0, g) that it brings to all of the interval's variables.
  void meet_defects(int k, const double* defects) {
    double* offsets = offsets_[k];
    double* next = vectors_[1];
    double* pull = vectors_[2];
    transitions_.find_offsets(k, defects, steps_, offsets);
    for (int i = 0; i < states; ++i) {
      next[i] = offsets[inner_states + i];
    }
    packs::multiply_folded(pull, folded_[k], next, kept);
    double* __restrict brought = brought_[k];
    packs::clear(brought, all);
    for (int i = 0; i < kept; ++i) {
      brought[from_next(i)] = pull[i];
    }
    const double* coupling = coupling_of(k);
#pragma GCC unroll 4
    for (const auto [entry, row, column] : pattern_.interleaved) {
      brought[row] += coupling[entry] * offsets[column];
    }
  }

  /// Carries the slopes by the exact variables, and those that g brings, over to the reduced ones.
  /// It keeps the former for the forward pass.
  void pass_exact_back(int k, double* slopes) {
    double* own = offsets_[k] + packs::padded(exact);
    double* total = vectors_[3];
    const double* brought = brought_[k];
    for (int i = 0; i < exact; ++i) {
      own[i] = slopes[reduced + i];
      total[i] = own[i] + brought[reduced + i];
    }
    for (int i = 0; i < reduced; ++i) {
      slopes[i] += brought[i];
    }
    const Window transition = transitions_.slopes(k);
    packs::combine(slopes, slopes, reduced, exact, [&](int l) {
      return Term{total[l], transition[l]};
    });
  }

  void find_multipliers(int k, double* values, const double* exact_values, const double* next,
                        double* multipliers) {
    double* slopes = offsets_[k] + packs::padded(exact);
    double* pull = vectors_[3];
    packs::multiply_folded(pull, folded_[k], next, kept);
    for (int i = 0; i < states; ++i) {
      slopes[inner_states + i] += pull[i];
    }
    const double* coupling = coupling_of(k);
    for (int i = 0; i < exact; ++i) {
      values[reduced + i] = exact_values[i];
    }
#pragma GCC unroll 4
    for (const auto [entry, row, column] : pattern_.interleaved) {
      slopes[column] += coupling[entry] * values[row];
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
  packs::Rows shared_; ///< Z'H Z in a run of equal intervals
  StagePattern pattern_;
  /// H is a Hessian that does not change, and may be that of other intervals too.
  bool is_constant_ = pattern_.is_hessian && exact > 0 && data_.segment.form.linear_quadratic;
  Vector own_; ///< the lower triangle of H
  WeightedRows rows_;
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
  packs::Rows brought_; ///< the slopes that g brings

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
  OCBENCH_WITH_FMA void backward(const double* gradient, const double* defects,
                                 bool same_defects) override {
    Blocked::backward(gradient, defects, same_defects);
  }
  OCBENCH_WITH_FMA void forward(double* step, double* multipliers, bool with_multipliers) override {
    Blocked::forward(step, multipliers, with_multipliers);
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
