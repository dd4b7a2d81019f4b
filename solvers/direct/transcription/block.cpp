#include "direct/transcription/block.hpp"

#include <numeric>

#include "expression/calculus.hpp"

namespace ocbench::transcription {
namespace {

constexpr Symbol step_symbol{SymbolKind::auxiliary, 0};
constexpr Symbol cost_weight{SymbolKind::auxiliary, 1};
constexpr int first_datum = 2;

std::vector<Place> split(const std::vector<SparseEntry>& entries, std::vector<Expression>& values) {
  std::vector<Place> places;
  for (const SparseEntry& entry : entries) {
    places.push_back({entry.row, entry.column});
    values.push_back(entry.value);
  }
  return places;
}

} // namespace

Expression Block::step() { return to_expression(step_symbol); }

Expression Block::datum(int index) {
  return to_expression({SymbolKind::auxiliary, first_datum + index});
}

Block::Block(const std::vector<Symbol>& variables, const Expression& cost,
             const std::vector<Expression>& constraints, int data_count)
    : columns(static_cast<int>(variables.size())), rows(static_cast<int>(constraints.size())),
      row_starts(rows + 1) {
  const PreparationTimer timer;
  std::vector<Symbol> inputs = variables;
  inputs.insert(inputs.end(), {Symbol{SymbolKind::time, 0}, step_symbol, cost_weight});
  Expression lagrangian = to_expression(cost_weight) * cost;
  for (int i = 0; i < rows; ++i) {
    inputs.push_back({SymbolKind::auxiliary, first_datum + data_count + i});
    lagrangian = lagrangian + to_expression(inputs.back()) * constraints[i];
  }
  const auto data = symbols(SymbolKind::auxiliary, data_count, first_datum);
  inputs.insert(inputs.end(), data.begin(), data.end());

  std::vector<Expression> outputs{cost};
  const auto slopes = gradient(lagrangian, variables);
  outputs.insert(outputs.end(), constraints.begin(), constraints.end());
  outputs.insert(outputs.end(), slopes.begin(), slopes.end());
  values = Function(inputs, outputs);

  outputs.clear();
  jacobian = split(ocbench::jacobian(constraints, variables), outputs);
  hessian = split(ocbench::hessian(lagrangian, variables), outputs);
  const int zero = static_cast<int>(outputs.size());
  outputs.emplace_back(0);
  derivatives = Function(inputs, outputs);

  jacobian_outputs.assign(rows * columns, zero);
  hessian_outputs.assign(columns * columns, zero);
  int output = 0;
  for (const Place& place : jacobian) {
    jacobian_outputs[place.row * columns + place.column] = output++;
  }
  for (const Place& place : hessian) {
    hessian_outputs[place.row * columns + place.column] = output++;
  }

  for (const Place& place : jacobian) {
    ++row_starts[place.row + 1];
  }
  std::partial_sum(row_starts.begin(), row_starts.end(), row_starts.begin());
}

} // namespace ocbench::transcription
