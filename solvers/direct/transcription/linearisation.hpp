#pragma once

#include "direct/transcription/block.hpp"

namespace ocbench::transcription {

/// Expressions with their dense Jacobian, at one point at a time.
class Linearisation {
public:
  /// The functions read `inputs`. The Jacobian's columns are `variables`, which are among those.
  Linearisation(const std::vector<Symbol>& inputs, const std::vector<Expression>& rows,
                const std::vector<Symbol>& variables);

  void evaluate(const double* inputs);
  double value(int row) const { return outputs_[row]; }
  const double* slopes(int row) const { return jacobian_[row]; }

private:
  Function function_;
  std::vector<Place> places_;
  Vector outputs_;
  Matrix jacobian_;
};

} // namespace ocbench::transcription
