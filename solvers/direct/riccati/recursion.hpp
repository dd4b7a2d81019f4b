#pragma once

#include <algorithm>
#include <cmath>

#include "direct/riccati/elimination.hpp"
#include "direct/riccati/stage_sizes.hpp"
#include "direct/riccati/sweep_data.hpp"
#include "numerics/dense.hpp"

/// The loops of the Riccati recursion over one segment, written once for sizes known at compile
/// time or at run time.
///
/// An interval's variables are ordered (x, u, p, inner controls, next u, inner states, next x). The
/// cost to go is a quadratic in the first three, the `kept` ones. The linearised defects give the
/// last two as G r + g, where r is all the others. Then the inner and next controls are eliminated
/// by Cholesky steps, which succeed exactly when the Newton system has the inertia of a minimum
/// (Vanroye and others, FATROP, 2023).
namespace ocbench::riccati {

template <typename Sizes>
class Recursion : Sizes {
public:
  static SweepKernels kernels() { return {run_condense, run_factorise, run_backward, run_forward}; }

private:
  static bool run_condense(SweepData& data) { return Recursion(data).condense(); }
  static bool run_factorise(SweepData& data, const double* diagonal, const double* weights) {
    return Recursion(data).factorise(diagonal + data.segment.first_variable, weights);
  }
  static void run_backward(SweepData& data, const double* gradient, const double* defects) {
    Recursion(data).backward(gradient + data.segment.first_variable,
                             defects + data.segment.intervals.first_row);
  }
  static void run_forward(SweepData& data, double* step, double* multipliers) {
    Recursion(data).forward(step + data.segment.first_variable,
                            multipliers + data.segment.intervals.first_row);
  }

  using Sizes::all, Sizes::controls, Sizes::exact, Sizes::inner_controls, Sizes::inner_states,
      Sizes::kept, Sizes::parameters, Sizes::reduced, Sizes::states, Sizes::width;

  // The scratch is written before it is read, and clearing it would cost as much as a small stage.
  explicit Recursion(SweepData& data)
      : Sizes(data.segment.form), data_(data), steps_(data.segment.steps()), nodes_(steps_ + 1),
        longest_jump_(data.segment.form.segment.longest_jump()) {}

  double* scratch() { return Sizes::local_scratch > 1 ? local_ : data_.scratch.data(); }

  /// Where a variable of the next node's cost to go is among an interval's variables.
  int from_next(int i) const {
    if (i < states) {
      return all - states + i;
    }
    return i < width ? kept + inner_controls + i - states : i;
  }

  int inner() const { return inner_controls + inner_states; }
  /// Where an inner variable is among an interval's variables, and among the segment's.
  int from_inner(int i) const { return kept + i + (i < inner_controls ? 0 : controls); }
  std::ptrdiff_t inner_variable(int i, int k) const {
    return width * nodes_ + parameters + i * steps_ + k;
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
      if (std::abs(rows[i * stride + reduced + column]) / scales[i % states] >
          std::abs(rows[best * stride + reduced + column]) / scales[best % states]) {
        best = i;
      }
    }
    if (best != column) {
      std::swap_ranges(rows + best * stride, rows + (best + 1) * stride, rows + column * stride);
    }
  }

  // The defects' rows are [A E] with E near -I. Gauss-Jordan steps take [A E I] to [G -I -1/E].
  bool condense() {
    const Part& part = data_.segment.intervals;
    const int* outputs = part.block->jacobian_outputs.data();
    const int stride = all + exact;
    double* rows = scratch();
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
          if (i != column && (Sizes::local_scratch > 1 || multiple != 0)) {
            add_multiple(rows + i * stride, multiple, pivot_row, stride);
          }
        }
      }
      double* transition = data_.transitions[k];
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

  void add_smoothing(int k, double* matrix) const {
    const double length = data_.segment.lengths[k];
    for (int i = 0; i < controls && length >= longest_jump_; ++i) {
      const double weight = data_.smoothing[i] / length;
      const int next = from_next(states + i);
      matrix[(states + i) * (all + 1)] += weight;
      matrix[next * (all + 1)] += weight;
      matrix[next * all + states + i] -= weight;
    }
    // A Bézier point's distance from its chord adds 4/3 of its square to that of the slope.
    for (int j = 0; j < std::min(inner_controls, data_.bezier_points) && length >= longest_jump_;
         ++j) {
      const transcription::InnerPoint& point = data_.segment.form.inner_controls[j];
      const double weight = data_.smoothing[point.column - states] / length / 3;
      const int next = from_next(point.column);
      matrix[(kept + j) * (all + 1)] += 4 * weight;
      matrix[(kept + j) * all + point.column] -= 2 * weight;
      matrix[next * all + kept + j] -= 2 * weight;
      matrix[point.column * (all + 1)] += weight;
      matrix[next * (all + 1)] += weight;
      matrix[next * all + point.column] += weight;
    }
  }

  bool factorise(const double* diagonal, const double* weights) {
    double* matrix = scratch();
    double* later = matrix + all * all;
    std::fill_n(matrix, 2 * all * all, 0.0);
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
      prefetch(data_.transitions, k - ahead, exact * reduced);
      prefetch(data_.factors, k - ahead, (all - kept) * all);
      assemble(k, later, matrix);
      if (part.block->rows > exact) {
        add_rows(part, k, exact, weights, matrix, all);
      }
      add_node(k, diagonal, weights, matrix);
      for (int i = 0; i < inner(); ++i) {
        matrix[from_inner(i) * (all + 1)] += diagonal[inner_variable(i, k)];
      }
      if (data_.smooths) {
        add_smoothing(k, matrix);
      }
      double* factor = data_.factors[k];
      substitute(data_.transitions[k], matrix, factor);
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

  void backward(In gradient, In defects) {
    double* slopes = scratch();
    for (int i = 0; i < kept; ++i) {
      slopes[i] = data_.carried[i] + gradient[node_variable(i, steps_)];
    }
    for (int k = steps_ - 1; k >= 0; --k) {
      for (int i = 0; i < width; ++i) {
        slopes[from_next(i)] = slopes[i];
        slopes[i] = gradient[i * nodes_ + k];
      }
      for (int i = 0; i < inner(); ++i) {
        slopes[from_inner(i)] = gradient[inner_variable(i, k)];
      }
      prefetch(data_.transitions, k - ahead, exact * all);
      prefetch(data_.factors, k - ahead, (all - kept) * all);
      pass_interval_back(data_.transitions[k], data_.factors[k], defects + k, slopes,
                         data_.offsets[k]);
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

  void forward(Out step, Out multipliers) {
    double* values = scratch();
    double* slopes = values + all;
    for (int i = 0; i < kept; ++i) {
      values[i] = step[node_variable(i, 0)] = data_.carried[i];
    }
    for (int k = 0; k < steps_; ++k) {
      prefetch(data_.transitions, k + ahead, exact * all);
      prefetch(data_.factors, k + ahead, (all - kept) * all);
      const double* transition = data_.transitions[k];
      const double* factor = data_.factors[k];
      const double* offsets = data_.offsets[k];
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
      for (int i = 0; i < inner(); ++i) {
        step[inner_variable(i, k)] = values[from_inner(i)];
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
  double longest_jump_;
  alignas(32) double local_[Sizes::local_scratch];
};

} // namespace ocbench::riccati
