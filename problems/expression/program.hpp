#pragma once

#include <memory>
#include <vector>

#include "expression/function.hpp"

namespace ocbench {

/// Expressions as straight-line code, which the interpreter and the native compiler both run. Step
/// i defines value i.
struct Program {
  struct Step {
    Operation operation = Operation::constant;
    int first = -1; ///< a value; for a symbol, its position among the inputs
    int second = -1;
    double value = 0;
    std::optional<Expression> source; ///< of a lookup, a piece or an entry, for its data
  };

  /// Small powers become products and square roots, and a division by a number a multiplication.
  /// A table becomes a search for its piece, which all its derivatives share, and a polynomial.
  Program(const std::vector<Symbol>& inputs, const std::vector<Expression>& outputs);

  std::vector<Step> steps;
  std::vector<int> results; ///< the value of each output
};

std::unique_ptr<Kernel> interpret(const Program& program);

} // namespace ocbench
