#pragma once

#include <random>
#include <vector>

#include "expression/node.hpp"

namespace ocbench::testing {

/// `count` seeded random expressions of the variables, each built on those before it, with every
/// function of the problem format. All are finite for variables in [-1, 1].
std::vector<Expression> random_expressions(std::mt19937& random,
                                           const std::vector<Symbol>& variables, int count);

} // namespace ocbench::testing
