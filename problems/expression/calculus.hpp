#pragma once

#include <functional>
#include <vector>

#include "expression/node.hpp"

namespace ocbench {

/// An entry of a sparse matrix that is not identically zero.
struct SparseEntry {
  int row = 0;
  int column = 0;
  Expression value;
};

/// The derivatives of `functions` (rows) by `variables` (columns), sorted by row and then column.
std::vector<SparseEntry> jacobian(const std::vector<Expression>& functions,
                                  const std::vector<Symbol>& variables);

/// One derivative for each variable, zeros included, by one reverse sweep.
std::vector<Expression> gradient(const Expression& function, const std::vector<Symbol>& variables);

/// The lower triangle (row >= column) of the second derivatives, sorted by row and then column.
std::vector<SparseEntry> hessian(const Expression& function, const std::vector<Symbol>& variables);

/// Returns what takes a symbol's place, or nothing to keep it.
using Substitution = std::function<std::optional<Expression>(Symbol)>;

/// Replaces all symbols at once. What the expressions shared, the results share.
std::vector<Expression> substitute(const std::vector<Expression>& expressions,
                                   const Substitution& substitution);

/// The distinct symbols in the expressions, sorted.
std::vector<Symbol> symbols_in(const std::vector<Expression>& expressions);
bool depends_on(const Expression& expression, SymbolKind kind);

/// What `degrees` gives for anything that is not a polynomial of lower degree.
inline constexpr int not_polynomial = 1000;

/// Each expression's degree as a polynomial in the symbols of the given kinds, as it is written:
/// terms that would cancel are counted.
std::vector<int> degrees(const std::vector<Expression>& expressions,
                         const std::vector<SymbolKind>& kinds);

/// Evaluates once, without compiling. Use Function for anything repeated.
Vector evaluate(const std::vector<Expression>& expressions,
                const std::function<double(Symbol)>& value_of);

} // namespace ocbench
