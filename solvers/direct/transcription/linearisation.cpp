#include "direct/transcription/linearisation.hpp"

#include "expression/calculus.hpp"

namespace ocbench::transcription {

Linearisation::Linearisation(const std::vector<Symbol>& inputs, const std::vector<Expression>& rows,
                             const std::vector<Symbol>& variables)
    : jacobian_(static_cast<int>(rows.size()), static_cast<int>(variables.size())) {
  const PreparationTimer timer;
  std::vector<Expression> outputs = rows;
  for (const SparseEntry& entry : jacobian(rows, variables)) {
    places_.push_back({entry.row, entry.column});
    outputs.push_back(entry.value);
  }
  function_ = Function(inputs, outputs);
  outputs_.resize(outputs.size());
}

void Linearisation::evaluate(const double* inputs) {
  function_(inputs, outputs_.data());
  const double* slope = outputs_.data() + jacobian_.rows();
  for (const auto [row, column] : places_) {
    jacobian_[row][column] = *slope++;
  }
}

} // namespace ocbench::transcription
