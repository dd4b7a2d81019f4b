#pragma once

#include <array>

/// Arithmetic on small matrices stored row by row, to be inlined where their sizes are constants.
/// It works on pairs of numbers explicitly, as compilers leave such short recurrences scalar. Every
/// 64-bit processor has registers of that width.
///
/// It is only for recurrences that run at every node of every iteration. With 2 and with 4 states,
/// Burachik's projection takes 4 and 2 times as long on the products of small_matrices.hpp, and its
/// factorisation 4 and 2.5 times (1,000 nodes, GCC 12 at -O3).
namespace ocbench::paired {

/// A size of zero in a template stands for one that is known only at run time.
constexpr int any = 0;

/// Numbers that can live in registers if their count is fixed, and otherwise in scratch space.
template <int Size>
class Local {
public:
  Local(double*& /*scratch*/, int /*size*/) {}
  operator double*() { return values_.data(); } // NOLINT(google-explicit-constructor)

private:
  std::array<double, Size> values_;
};

template <>
class Local<any> {
public:
  Local(double*& scratch, int size) : values_(scratch) { scratch += size; }
  operator double*() { return values_; } // NOLINT(google-explicit-constructor)

private:
  double* values_;
};

using Pair = double __attribute__((vector_size(2 * sizeof(double))));
using UnalignedPair __attribute__((aligned(alignof(double)))) = Pair;

[[gnu::always_inline]] inline Pair load(const double* from) {
  return *reinterpret_cast<const UnalignedPair*>(from);
}

[[gnu::always_inline]] inline void store(double* to, Pair pair) {
  *reinterpret_cast<UnalignedPair*>(to) = pair;
}

/// Writes `entry(i)` for each i. Reading as a pair what was written singly would stall.
template <typename Entry>
[[gnu::always_inline]] inline void fill(double* to, int size, Entry entry) {
  for (int i = 0; i + 1 < size; i += 2) {
    store(to + i, Pair{entry(i), entry(i + 1)});
  }
  if (size % 2 == 1) {
    to[size - 1] = entry(size - 1);
  }
}

[[gnu::always_inline]] inline void copy(double* to, const double* from, int size) {
  for (int i = 0; i + 1 < size; i += 2) {
    store(to + i, load(from + i));
  }
  if (size % 2 == 1) {
    to[size - 1] = from[size - 1];
  }
}

/// With the negative zero, since only additions to that one may be optimised away.
[[gnu::always_inline]] inline void clear(double* values, int size) {
  fill(values, size, [](int) { return -0.0; });
}

/// start + term(0) + ... + term(count - 1). Adding the terms two by two halves the chain of
/// additions, but for just two a chain of fused operations is shorter.
template <typename Number, typename Term>
[[gnu::always_inline]] inline Number add_terms(Number start, int count, Term term) {
  if (count == 2) {
    return start + term(0) + term(1);
  }
  for (int i = 0; i + 1 < count; i += 2) {
    start += term(i) + term(i + 1);
  }
  return count % 2 == 1 ? start + term(count - 1) : start;
}

/// out += matrix' vector.
[[gnu::always_inline]] inline void add_rows(double* out, const double* vector, const double* matrix,
                                            int rows, int columns) {
  for (int j = 0; j + 1 < columns; j += 2) {
    store(out + j, add_terms(load(out + j), rows,
                             [&](int i) { return vector[i] * load(matrix + i * columns + j); }));
  }
  if (columns % 2 == 1) {
    const int j = columns - 1;
    out[j] = add_terms(out[j], rows, [&](int i) { return vector[i] * matrix[i * columns + j]; });
  }
}

/// out += matrix vector.
[[gnu::always_inline]] inline void add_dots(double* out, const double* matrix, const double* vector,
                                            int rows, int columns) {
  for (int i = 0; i + 1 < rows; i += 2) {
    const double* row = matrix + i * columns;
    store(out + i, add_terms(load(out + i), columns, [&](int j) {
            return Pair{row[j], row[columns + j]} * vector[j];
          }));
  }
  if (rows % 2 == 1) {
    const double* row = matrix + (rows - 1) * columns;
    out[rows - 1] = add_terms(out[rows - 1], columns, [&](int j) { return row[j] * vector[j]; });
  }
}

/// out += left right, where `out` has `rows` by `columns` entries.
[[gnu::always_inline]] inline void add_product(double* out, const double* left, const double* right,
                                               int rows, int inner, int columns) {
  if (columns == 1) {
    add_dots(out, left, right, rows, inner);
    return;
  }
  for (int i = 0; i < rows; ++i) {
    add_rows(out + i * columns, left + i * inner, right, inner, columns);
  }
}

/// Gauss-Jordan elimination in place. A positive definite matrix needs no pivoting.
[[gnu::always_inline]] inline void invert(double* matrix, int size) {
  for (int k = 0; k < size; ++k) {
    double* pivot_row = matrix + k * size;
    const double reciprocal = 1 / pivot_row[k];
    pivot_row[k] = 1;
    for (int j = 0; j < size; ++j) {
      pivot_row[j] *= reciprocal;
    }
    for (int i = 0; i < size; ++i) {
      if (i != k) {
        const double factor = matrix[i * size + k];
        matrix[i * size + k] = 0;
        for (int j = 0; j < size; ++j) {
          matrix[i * size + j] -= factor * pivot_row[j];
        }
      }
    }
  }
}

} // namespace ocbench::paired
