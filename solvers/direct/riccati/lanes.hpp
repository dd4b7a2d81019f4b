#pragma once

#include <algorithm>

/// Reductions in four independent lanes, which the compiler may keep in vector registers although
/// it may not reorder a sum. `term(i)` may also write to arrays at i.
namespace ocbench::riccati {

template <typename Term>
double sum_over(int count, const Term& term) {
  double lanes[4] = {};
  int i = 0;
  for (; i + 4 <= count; i += 4) {
    for (int lane = 0; lane < 4; ++lane) {
      lanes[lane] += term(i + lane);
    }
  }
  for (; i < count; ++i) {
    lanes[0] += term(i);
  }
  return (lanes[0] + lanes[2]) + (lanes[1] + lanes[3]);
}

/// At least zero.
template <typename Term>
double max_over(int count, const Term& term) {
  double lanes[4] = {};
  int i = 0;
  for (; i + 4 <= count; i += 4) {
    for (int lane = 0; lane < 4; ++lane) {
      lanes[lane] = std::max(term(i + lane), lanes[lane]);
    }
  }
  for (; i < count; ++i) {
    lanes[0] = std::max(term(i), lanes[0]);
  }
  return std::max({lanes[0], lanes[1], lanes[2], lanes[3]});
}

} // namespace ocbench::riccati
