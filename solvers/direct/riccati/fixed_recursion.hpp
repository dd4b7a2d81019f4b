#pragma once

#include <algorithm>
#include <cmath>

#include "direct/riccati/elimination.hpp"
#include "direct/riccati/recursion.hpp"
#include "numerics/dense.hpp"

namespace ocbench::riccati {

/// The recursion for a few states and no inner variables. With its sizes known, every loop unrolls
/// and an interval's whole matrix is dense.
template <int States, int Controls, int Parameters, bool ExactDefects>
class FixedRecursion final : public Recursion {
public:
  explicit FixedRecursion(SweepData& data)
      : data_(data), steps_(data.segment.steps()), nodes_(steps_ + 1),
        transitions_(steps_, exact * all), factors_(steps_, width * all),
        offsets_(steps_, width + exact) {}

private:
  static constexpr int states = States;
  static constexpr int controls = Controls;
  static constexpr int parameters = Parameters;
  static constexpr int exact = ExactDefects ? states : 0;
  static constexpr int width = states + controls;
  static constexpr int kept = width + parameters;
  static constexpr int all = kept + width;
  static constexpr int reduced = all - exact;

  /// Where a variable of the next node's cost to go is among an interval's variables.
  static constexpr int from_next(int i) {
    if (i < states) {
      return all - states + i;
    }
    return i < width ? kept + i - states : i;
  }

  /// Where a kept variable of a node is among the segment's.
  std::ptrdiff_t node_variable(int i, std::ptrdiff_t k) const {
    return i < width ? i * nodes_ + k : width * nodes_ + i - width;
  }

  static void copy(In source, int count, Out target) {
    for (int j = 0; j < count; ++j) {
      target[j] = source[j];
    }
  }

  static void gather(In values, const int* outputs, int count, Out target) {
    for (int j = 0; j < count; ++j) {
      target[j] = values[outputs[j]];
    }
  }

  /// Each stage waits for the last, so the processor does not run far enough ahead by itself.
  static void prefetch(const Matrix& records, std::ptrdiff_t k, int count) {
    const double* record =
        records[static_cast<int>(std::clamp<std::ptrdiff_t>(k, 0, records.rows() - 1))];
    for (int j = 0; j < count; j += 8) {
      __builtin_prefetch(record + j);
    }
  }
  static constexpr int ahead = 3;

  /// Brings up a better pivot if the diagonal one is small, in the states' own scales.
  void choose_pivot(Out rows, int stride, int column) const {
    const double* scales = data_.segment.scales.variables.data();
    int best = column;
    for (int i = column + 1; i < exact; ++i) {
      if (std::abs(rows[i * stride + reduced + column]) / scales[i] >
          std::abs(rows[best * stride + reduced + column]) / scales[best]) {
        best = i;
      }
    }
    if (best != column) {
      std::swap_ranges(rows + best * stride, rows + (best + 1) * stride, rows + column * stride);
    }
  }

  // The defects' rows are [A E] with E near -I. Gauss-Jordan steps take [A E I] to [G -I -1/E].
  bool condense() override {
    const Part& part = data_.segment.intervals;
    const int* outputs = part.block->jacobian_outputs.data();
    constexpr int stride = all + exact;
    alignas(32) double rows[states * stride];
    double checksum = 0;
    for (int k = 0; k < steps_; ++k) {
      prefetch(part.derivatives, k + ahead, part.block->row_starts[exact]);
      for (int i = 0; i < exact; ++i) {
        gather(part.derivatives[k], outputs + i * all, all, rows + i * stride);
        for (int j = 0; j < exact; ++j) {
          rows[i * stride + all + j] = i == j ? 1 : 0;
        }
      }
      for (int column = 0; column < exact; ++column) {
        double* pivot_row = rows + column * stride;
        if (std::abs(pivot_row[reduced + column]) < 0.5) {
          choose_pivot(rows, stride, column);
        }
        const double factor = -1 / pivot_row[reduced + column];
        checksum += factor;
        for (int j = 0; j < stride; ++j) {
          pivot_row[j] *= factor;
        }
        for (int i = 0; i < exact; ++i) {
          const double multiple = rows[i * stride + reduced + column];
          if (i != column) {
            add_multiple(rows + i * stride, multiple, pivot_row, stride);
          }
        }
      }
      double* transition = transitions_[k];
      for (int i = 0; i < exact; ++i) {
        copy(rows + i * stride, reduced, transition + i * reduced);
        copy(rows + i * stride + all, exact, transition + exact * reduced + i * exact);
      }
    }
    return std::isfinite(checksum);
  }

  /// Starts interval k's matrix from its Hessian and the cost to go, which is in the corner of the
  /// `later` matrix. Entries above the diagonal are never used.
  void assemble(int k, In later, Out matrix) const {
    const Part& part = data_.segment.intervals;
#pragma GCC unroll 12
    for (int i = 0; i < all; ++i) {
      gather(part.derivatives[k], part.block->hessian_outputs.data() + i * all, i + 1,
             matrix + i * all);
    }
#pragma GCC unroll 10
    for (int i = 0; i < kept; ++i) {
#pragma GCC unroll 10
      for (int j = 0; j <= i; ++j) {
        const int a = from_next(i);
        const int b = from_next(j);
        matrix[std::max(a, b) * all + std::min(a, b)] += later[i * all + j];
      }
    }
  }

  /// Puts G r for next x in the matrix M. Keeps T = Mxx G + Mxr, and Mxx, for the solves.
  void substitute(In transition, Out matrix, Out factor) const {
    double* curvature = factor + exact * reduced;
    for (int i = 0; i < exact; ++i) {
      copy(matrix + (reduced + i) * all, reduced, factor + i * reduced);
      for (int l = 0; l < exact; ++l) {
        const double entry = matrix[(reduced + std::max(i, l)) * all + reduced + std::min(i, l)];
        curvature[i * exact + l] = entry;
        add_multiple(factor + i * reduced, entry, transition + l * reduced, reduced);
      }
    }
#pragma GCC unroll 12
    for (int i = 0; i < reduced; ++i) {
      for (int l = 0; l < exact; ++l) {
        const double slope = transition[l * reduced + i];
        const double cross = matrix[(reduced + l) * all + i];
        for (int j = 0; j <= i; ++j) {
          matrix[i * all + j] +=
              slope * factor[l * reduced + j] + cross * transition[l * reduced + j];
        }
      }
    }
  }

  void add_node(int k, const double* diagonal, const double* weights, double* matrix) const {
    for (int i = 0; i < width; ++i) {
      matrix[i * all + i] += diagonal[i * nodes_ + k];
    }
    if (data_.segment.path.count > 0) {
      add_curvature(data_.segment.path, k, weights, matrix, all);
    }
  }

  bool factorise(const double* diagonal, const double* weights) override {
    alignas(32) double matrices[2 * all * all] = {};
    double* matrix = matrices;
    double* later = matrix + all * all;
    for (int i = 0; i < kept; ++i) {
      copy(data_.cost_to_go[i], i + 1, matrix + i * all);
    }
    add_curvature(data_.segment.end, 0, weights, matrix, all);
    add_node(steps_, diagonal, weights, matrix);
    bool definite = true;
    for (int k = steps_ - 1; k >= 0 && definite; --k) {
      std::swap(matrix, later);
      const Part& part = data_.segment.intervals;
      prefetch(part.derivatives, k - ahead, part.derivatives.columns());
      prefetch(transitions_, k - ahead, exact * reduced);
      prefetch(factors_, k - ahead, (all - kept) * all);
      assemble(k, later, matrix);
      if (part.block->rows > exact) {
        add_rows(part, k, exact, weights, matrix, all);
      }
      add_node(k, diagonal, weights, matrix);
      if (data_.smooths) {
        data_.add_smoothing(k, matrix, all);
      }
      double* factor = factors_[k];
      substitute(transitions_[k], matrix, factor);
      factor += exact * all;
#pragma GCC unroll 3
      for (int j = reduced - 1; j >= kept; --j) {
        definite = eliminate(j, matrix, all, factor + (j - kept) * reduced) && definite;
      }
    }
    for (int i = width; i < kept; ++i) {
      matrix[i * all + i] += diagonal[node_variable(i, 0)];
    }
    for (int i = 0; i < kept; ++i) {
      copy(matrix + i * all, i + 1, data_.cost_to_go[i]);
    }
    return definite;
  }

  void backward(In gradient, In defects, bool /*same_defects*/) override {
    alignas(32) double slopes[all];
    for (int i = 0; i < kept; ++i) {
      slopes[i] = data_.carried[i] + gradient[node_variable(i, steps_)];
    }
    for (int k = steps_ - 1; k >= 0; --k) {
      for (int i = 0; i < width; ++i) {
        slopes[from_next(i)] = slopes[i];
        slopes[i] = gradient[i * nodes_ + k];
      }
      prefetch(transitions_, k - ahead, exact * all);
      prefetch(factors_, k - ahead, (all - kept) * all);
      pass_interval_back(transitions_[k], factors_[k], defects + k, slopes, offsets_[k]);
    }
    copy(slopes, kept, data_.carried.data());
  }

  /// The offsets are g, the slope by next x when r is zero, and the steps of next u then.
  void pass_interval_back(In transition, In factor, In defects, Out slopes, Out offsets) const {
    for (int i = 0; i < exact; ++i) {
      double sum = 0;
      for (int l = 0; l < exact; ++l) {
        sum += transition[exact * reduced + i * exact + l] * defects[l * steps_];
      }
      offsets[i] = sum;
    }
    for (int i = 0; i < exact; ++i) {
      const double slope = slopes[reduced + i];
      offsets[exact + i] = slope + dot(factor + exact * reduced + i * exact, offsets, exact);
      for (int j = 0; j < reduced; ++j) {
        slopes[j] += slope * transition[i * reduced + j] + offsets[i] * factor[i * reduced + j];
      }
    }
#pragma GCC unroll 3
    for (int j = reduced - 1; j >= kept; --j) {
      offsets[2 * exact + j - kept] =
          pass_back(j, factor + exact * all + (j - kept) * reduced, slopes);
    }
  }

  void forward(Out step, Out multipliers, bool /*with_multipliers*/) override {
    alignas(32) double values[all];
    alignas(32) double slopes[states];
    for (int i = 0; i < kept; ++i) {
      values[i] = step[node_variable(i, 0)] = data_.carried[i];
    }
    for (int k = 0; k < steps_; ++k) {
      prefetch(transitions_, k + ahead, exact * all);
      prefetch(factors_, k + ahead, (all - kept) * all);
      const double* transition = transitions_[k];
      const double* factor = factors_[k];
      const double* offsets = offsets_[k];
#pragma GCC unroll 3
      for (int j = kept; j < reduced; ++j) {
        values[j] = offsets[2 * exact + j - kept] -
                    dot(factor + exact * all + (j - kept) * reduced, values, j);
      }
      for (int i = 0; i < exact; ++i) {
        values[reduced + i] = offsets[i] + dot(transition + i * reduced, values, reduced);
        slopes[i] = offsets[exact + i] + dot(factor + i * reduced, values, reduced);
      }
      for (int i = 0; i < exact; ++i) {
        double sum = 0;
        for (int l = 0; l < exact; ++l) {
          sum += transition[exact * reduced + l * exact + i] * slopes[l];
        }
        multipliers[i * steps_ + k] = sum;
      }
      for (int i = 0; i < width; ++i) {
        values[i] = values[from_next(i)];
        step[i * nodes_ + k + 1] = values[i];
      }
    }
    copy(values, kept, data_.carried.data());
  }

  SweepData& data_;
  std::ptrdiff_t steps_;
  std::ptrdiff_t nodes_;
  /// For each interval: the next states as a function of the other variables; the factors; and what
  /// the backward pass of a solve leaves for the forward one.
  Matrix transitions_;
  Matrix factors_;
  Matrix offsets_;
};

} // namespace ocbench::riccati
