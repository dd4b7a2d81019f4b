#pragma once

#include <algorithm>

#include "expression/node.hpp"

/// What the two halves of model/switches.hpp share.
namespace ocbench {

/// The operations whose value is a whole number that names a piece.
constexpr bool is_switch(Operation operation) {
  return operation == Operation::less || operation == Operation::at_most ||
         operation == Operation::sign || operation == Operation::floor ||
         operation == Operation::ceil || operation == Operation::piece;
}

/// `time` is t and nothing else.
enum class Uses : std::uint8_t { nothing, time, variables };

inline Uses uses_of(const Expression& part, Uses first, Uses second) {
  if (const auto symbol = as_symbol(part)) {
    return symbol->kind == SymbolKind::time ? Uses::time : Uses::variables;
  }
  return std::max(first, second);
}

} // namespace ocbench
