#include "direct/riccati/stage_pattern.hpp"

#include <algorithm>
#include <numeric>

namespace ocbench::riccati {
namespace {

/// For each place in the lower triangle of H, whether it has an entry.
std::vector<char> entries_of(const transcription::Block& block, const StageSizes& sizes) {
  std::vector<char> present(sizes.all * sizes.own_stride);
  for (const auto [row, column] : block.hessian) {
    present[row * sizes.own_stride + column] = 1;
  }
  for (int row = sizes.exact; row < block.rows; ++row) {
    for (int a = block.row_starts[row]; a < block.row_starts[row + 1]; ++a) {
      for (int b = block.row_starts[row]; b <= a; ++b) {
        present[block.jacobian[a].column * sizes.own_stride + block.jacobian[b].column] = 1;
      }
    }
  }
  for (int i = 0; i < sizes.inner(); ++i) {
    present[sizes.from_inner(i) * (sizes.own_stride + 1)] = 1;
  }
  return present;
}

} // namespace

StagePattern::StagePattern(const transcription::Formulation& form, const StageSizes& sizes,
                           int stride)
    : is_hessian(sizes.inner() == 0 && form.interval.rows == sizes.exact), row_starts(1) {
  const transcription::Block& block = form.interval;
  const std::vector<char> present = entries_of(form.interval, sizes);
  std::vector<int> in_next(sizes.all, -1);
  for (int i = 0; i < sizes.kept; ++i) {
    in_next[sizes.from_next(i)] = i;
  }
  for (int i = 0; i < sizes.all; ++i) {
    for (int j = 0; j < sizes.all; ++j) {
      const auto [column, row] = std::minmax(i, j);
      const int place = row * sizes.own_stride + column;
      if (present[place] == 0) {
        continue;
      }
      if (j <= i) {
        places.push_back(place);
      }
      const int from = is_hessian ? block.hessian_outputs[row * sizes.all + column] -
                                        static_cast<int>(block.jacobian.size())
                                  : place;
      const auto [next_column, next_row] = std::minmax(in_next[i], in_next[j]);
      if (row < sizes.reduced) {
        if (j <= i) {
          direct.push_back({from, i * stride + j});
        }
      } else if (next_column >= 0) {
        if (j <= i) {
          later.push_back({from, next_row * stride + next_column});
        }
      } else if (j >= sizes.reduced) {
        if (i < sizes.reduced) {
          transposed.push_back(
              {static_cast<int>(sources.size()), (j - sizes.reduced) * stride + i});
        }
        interleaved.push_back({static_cast<int>(sources.size()), i, j - sizes.reduced});
        sources.push_back(from);
        columns.push_back(j - sizes.reduced);
      }
    }
    row_starts.push_back(static_cast<int>(sources.size()));
  }
  std::ranges::stable_sort(interleaved, {}, [](const Entry& one) { return one.row - one.column; });
}

std::vector<int> banded_order(const transcription::Block& interval, const StageSizes& sizes) {
  const int size = sizes.exact;
  std::vector<char> joined(size * size);
  std::vector<int> degrees(size);
  for (int entry = 0; entry < interval.row_starts[size]; ++entry) {
    const int i = interval.jacobian[entry].row;
    const int j = interval.jacobian[entry].column - sizes.reduced;
    if (j >= 0 && i != j && joined[i * size + j] == 0) {
      joined[i * size + j] = joined[j * size + i] = 1;
      ++degrees[i];
      ++degrees[j];
    }
  }
  std::vector<int> by_degree(size);
  std::iota(by_degree.begin(), by_degree.end(), 0);
  std::ranges::sort(by_degree, {}, [&](int i) { return std::pair(degrees[i], i); });

  // A search by breadth, which starts and goes on where there are the fewest neighbours.
  std::vector<int> order;
  std::vector<char> placed(size);
  const auto place = [&](int i) {
    if (placed[i] == 0) {
      placed[i] = 1;
      order.push_back(i);
    }
  };
  std::size_t visited = 0;
  for (const int start : by_degree) {
    for (place(start); visited < order.size(); ++visited) {
      for (const int neighbour : by_degree) {
        if (joined[order[visited] * size + neighbour] != 0) {
          place(neighbour);
        }
      }
    }
  }
  std::ranges::reverse(order);
  return order;
}

} // namespace ocbench::riccati
