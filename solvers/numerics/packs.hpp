#pragma once

#include <cstddef>
#include <memory>
#include <span>

/// Dense arithmetic on packs of four numbers, for matrices of 5 to a few hundred rows that are
/// stored row by row. Every row and vector is padded to whole packs, and the padding is computed
/// with too. All of it is inlined, so it takes the instruction set of its caller.
///
/// Eigen fixes its instruction set when it is compiled, and cannot pass over the zeros that fill
/// most of a large model's matrices; `kernel_benchmark` compares the two.
namespace ocbench::packs {

inline constexpr int width = 4;
using Pack = double __attribute__((vector_size(width * sizeof(double))));
using UnalignedPack __attribute__((aligned(alignof(double)))) = Pack;

constexpr int padded(int size) { return (size + width - 1) / width * width; }

[[gnu::always_inline]] inline Pack load(const double* from) {
  return *reinterpret_cast<const UnalignedPack*>(from);
}

[[gnu::always_inline]] inline void store(double* to, const Pack& pack) {
  *reinterpret_cast<UnalignedPack*>(to) = pack;
}

/// Keeps GCC from computing each nearby address anew, which adds half to an inner loop.
[[gnu::always_inline]] inline const double* pinned(const double* pointer) {
  asm("" : "+r"(pointer));
  return pointer;
}

/// Part of a matrix.
struct Window {
  double* data;
  std::ptrdiff_t stride;

  double* operator[](std::ptrdiff_t row) const { return data + row * stride; }
};

/// Rows that each start on a pack's boundary. They are not cleared, so those that are never written
/// take no memory.
class Rows {
public:
  Rows() = default;
  Rows(std::ptrdiff_t rows, int columns)
      : stride_(padded(columns)), packs_(new Aligned[rows * stride_ / width + 1]) {}

  double* operator[](std::ptrdiff_t row) const {
    return reinterpret_cast<double*>(packs_.get()) + row * stride_;
  }
  int stride() const { return stride_; }
  Window from(std::ptrdiff_t row) const { return {(*this)[row], stride_}; }

private:
  struct alignas(sizeof(Pack)) Aligned {
    double values[width];
  };

  int stride_ = 0;
  std::unique_ptr<Aligned[]> packs_;
};

[[gnu::always_inline]] inline void clear(double* values, int size) {
  for (int j = 0; j < size; j += width) {
    store(values + j, Pack{});
  }
}

[[gnu::always_inline]] inline void copy(double* to, const double* from, int size) {
  for (int j = 0; j < size; j += width) {
    store(to + j, load(from + j));
  }
}

/// target += factor * source.
[[gnu::always_inline]] inline void add(double* target, double factor, const double* source,
                                       int size) {
  for (int j = 0; j < size; j += width) {
    store(target + j, load(target + j) + factor * load(source + j));
  }
}

[[gnu::always_inline]] inline double dot(const double* a, const double* b, int size) {
  Pack sum{};
  for (int j = 0; j < size; j += width) {
    sum += load(a + j) * load(b + j);
  }
  return (sum[0] + sum[2]) + (sum[1] + sum[3]);
}

[[gnu::always_inline]] inline void transpose(Pack (&block)[width]) {
  const Pack a = __builtin_shufflevector(block[0], block[1], 0, 4, 2, 6);
  const Pack b = __builtin_shufflevector(block[0], block[1], 1, 5, 3, 7);
  const Pack c = __builtin_shufflevector(block[2], block[3], 0, 4, 2, 6);
  const Pack d = __builtin_shufflevector(block[2], block[3], 1, 5, 3, 7);
  block[0] = __builtin_shufflevector(a, c, 0, 1, 4, 5);
  block[1] = __builtin_shufflevector(b, d, 0, 1, 4, 5);
  block[2] = __builtin_shufflevector(a, c, 2, 3, 6, 7);
  block[3] = __builtin_shufflevector(b, d, 2, 3, 6, 7);
}

/// The sum of each pack.
[[gnu::always_inline]] inline Pack sums_of(Pack (&block)[width]) {
  transpose(block);
  return (block[0] + block[1]) + (block[2] + block[3]);
}

/// A multiple of a row.
struct Term {
  double factor;
  const double* row;
};

template <int Packs, typename Terms>
[[gnu::always_inline]] inline void combine_packs(double* target, const double* start, int first,
                                                 int count, const Terms& term, double scale) {
  Pack sums[Packs];
#pragma GCC unroll 8
  for (int w = 0; w < Packs; ++w) {
    sums[w] = load(start + first + w * width);
  }
  for (int l = 0; l < count; ++l) {
    const Term one = term(l);
    const double* source = pinned(one.row + first);
#pragma GCC unroll 8
    for (int w = 0; w < Packs; ++w) {
      sums[w] += one.factor * load(source + w * width);
    }
  }
#pragma GCC unroll 8
  for (int w = 0; w < Packs; ++w) {
    store(target + first + w * width, scale * sums[w]);
  }
}

/// target = scale * (start + term(0) + ... + term(count - 1)). The target may be the start.
template <typename Terms>
[[gnu::always_inline]] inline void combine(double* target, const double* start, int size, int count,
                                           const Terms& term, double scale = 1) {
  int first = 0;
  for (; size - first > 7 * width; first += 8 * width) {
    combine_packs<8>(target, start, first, count, term, scale);
  }
  if (size - first > 3 * width) {
    combine_packs<4>(target, start, first, count, term, scale);
    first += 4 * width;
  }
  if (size - first > 2 * width) {
    combine_packs<3>(target, start, first, count, term, scale);
  } else if (size - first > width) {
    combine_packs<2>(target, start, first, count, term, scale);
  } else if (size > first) {
    combine_packs<1>(target, start, first, count, term, scale);
  }
}

/// y += A x, where the rows of A are padded to whole packs too.
[[gnu::always_inline]] inline void add_dots(double* y, Window a, int rows, const double* x,
                                            int columns) {
  for (int first = 0; first < rows; first += width) {
    Pack sums[width] = {};
    for (int j = 0; j < columns; j += width) {
#pragma GCC unroll 4
      for (int i = 0; i < width; ++i) {
        sums[i] += load(a[first + i] + j) * load(x + j);
      }
    }
    store(y + first, load(y + first) + sums_of(sums));
  }
}

template <int Packs, bool Transposed>
[[gnu::always_inline]] inline void multiply_tile(Window c, Window a, int row, Window b, int column,
                                                 std::span<const int> shared, const double* start) {
  Pack sums[Packs][width];
#pragma GCC unroll 12
  for (int n = 0; n < Packs * width; ++n) {
    sums[n / width][n % width] =
        start != nullptr ? load(start + (row + n % width) * c.stride + column + n / width * width)
                         : Pack{};
  }
  for (const int k : shared) {
    const double* factors = pinned(a[k] + row);
    const double* source = pinned(b[k] + column);
#pragma GCC unroll 12
    for (int n = 0; n < Packs * width; ++n) {
      sums[n % Packs][n / Packs] += factors[n / Packs] * load(source + n % Packs * width);
    }
  }
#pragma GCC unroll 3
  for (int w = 0; w < Packs; ++w) {
    if (Transposed) {
      transpose(sums[w]);
    }
#pragma GCC unroll 4
    for (int i = 0; i < width; ++i) {
      store(Transposed ? c[column + w * width + i] + row : c[row + i] + column + w * width,
            sums[w][i]);
    }
  }
}

/// Four rows of A'B, from `row` on and up to `columns`, into C or its transpose. Only the `shared`
/// rows of A and B are read, so the list may leave out those that are zero in these four columns of
/// A. The product is added to `start`, if that is given; it has the stride of C, and may be C.
template <bool Transposed = false>
[[gnu::always_inline]] inline void multiply(Window c, Window a, int row, Window b, int columns,
                                            std::span<const int> shared,
                                            const double* start = nullptr) {
  int column = 0;
  // Two tiles of two packs keep the multipliers busier than one of three and one of one.
  for (; columns - column > 2 * width && padded(columns - column) != 4 * width;
       column += 3 * width) {
    multiply_tile<3, Transposed>(c, a, row, b, column, shared, start);
  }
  for (; columns - column > width; column += 2 * width) {
    multiply_tile<2, Transposed>(c, a, row, b, column, shared, start);
  }
  if (columns > column) {
    multiply_tile<1, Transposed>(c, a, row, b, column, shared, start);
  }
}

/// The numbers that `fold` writes for a symmetric matrix.
constexpr int folded_size(int size) { return padded(size) * (padded(size) + width) / 2; }

/// Completes the symmetric matrix `whole` from a lower triangle, and writes its blocks of four by
/// four on and below the diagonal one after the other.
[[gnu::always_inline]] inline void fold(Window lower, int size, Window whole, double* folded) {
  constexpr Pack places{0, 1, 2, 3};
  for (int row = 0; row < size; row += width) {
    for (int column = 0; column <= row; column += width) {
      Pack block[width];
      Pack mirrored[width];
#pragma GCC unroll 4
      for (int i = 0; i < width; ++i) {
        block[i] = mirrored[i] = load(lower[row + i] + column);
      }
      transpose(mirrored);
#pragma GCC unroll 4
      for (int i = 0; i < width; ++i, folded += width) {
        store(whole[column + i] + row, mirrored[i]);
        if (column == row) {
          block[i] = places > static_cast<double>(i) ? mirrored[i] : block[i];
        }
        store(whole[row + i] + column, block[i]);
        store(folded, block[i]);
      }
    }
  }
}

/// y = A x, for a symmetric matrix as `fold` wrote it.
[[gnu::always_inline]] inline void multiply_folded(double* __restrict y, const double* folded,
                                                   const double* __restrict x, int size) {
  for (int row = 0; row < size; row += width) {
    Pack sums[width] = {};
    for (int column = 0; column <= row; column += width, folded += width * width) {
      Pack mirrored = column < row ? load(y + column) : Pack{};
#pragma GCC unroll 4
      for (int i = 0; i < width; ++i) {
        sums[i] += load(folded + i * width) * load(x + column);
        mirrored += load(folded + i * width) * x[row + i];
      }
      store(y + column, mirrored);
    }
    store(y + row, sums_of(sums));
  }
}

} // namespace ocbench::packs
