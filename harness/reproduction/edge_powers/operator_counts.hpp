#pragma once

#include <cstdint>
#include <vector>

#include "papers/edge_powers/published/inverse_hessian.hpp"

namespace ocbench::edge_powers {

struct OperatorCount {
  std::int64_t inner_products = 0;
  std::int64_t storage = 0;
};

/// What Broyden's operator has really used after 1, 2, ... `iterations` updates, each followed by a
/// search direction, with no restart. The steps are made up: the counts do not depend on them, and
/// a real problem would be solved long before the break-even points of Section 5.
std::vector<OperatorCount> count_operator(Representation representation, int controls, int nodes,
                                          int iterations);

} // namespace ocbench::edge_powers
